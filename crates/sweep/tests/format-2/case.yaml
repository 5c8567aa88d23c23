format_version: 2
name: stored
currency: EUR
services: trains.csv
links: links.csv
both_ways: true
orders: orders.csv
columns:
  orders: {origin: Shipper, destination: Consignee}
time_zero: 2026-03-02 00:00
max_legs: 3
measure: ranking
modes:
  train: {cost_per_teu_km: 0.6, emission_kg_per_teu_km: 0.15, handling_h: [0.5, 1, 1, 1.5]}
  truck: {cost_by_distance: [[0, 1], [300, 0.7]], emission_kg_per_teu_km: 0.8, speed_kmh: [55, 65, 70], may_wait: true}
transfers:
  train: {truck: {cost_per_teu: 20, time_h: [1, 2]}}
penalty: {early_per_teu_h: 1, late_per_teu_h: 9}
studies:
  grid: {lambda: [0.5, 1], weights: [[1, 0.2]], vary: {demand_factor: [0.9]}}
  front: {gap: 0.01}
  steps: {}
  surface: {}
  carbon: {price_per_t: [100, 900], quota_t: [1, 25]}
  simulation: {scenarios: 100, hindsight: 2, measures: [ranking, necessity]}
  sensitivity: {parameters: {penalty.late_per_teu_h: [2, 12]}}
