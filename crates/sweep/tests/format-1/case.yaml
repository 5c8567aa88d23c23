format_version: 1
name: stored
services: services.csv
orders: orders.csv
max_legs: 2
modes:
  barge: {cost_per_teu_km: 0.2, emission_kg_per_teu_km: 0.2, capacity_factor: [0.6, 1, 1.1]}
  train: {cost_per_teu_km: 0.6, emission_kg_per_teu_km: 0.15, handling_h: [0.5, 1, 1.5]}
  truck: {cost_per_teu_km: 1, emission_kg_per_teu_km: 0.8}
penalty: {late_per_teu_h: 4}
studies:
  grid: {lambda: [0.5, 1], weights: [[1, 0.2]], vary: {demand_factor: [0.9]}}
  front: {}
  steps: {}
  simulation: {scenarios: 100, hindsight: 2}
  sensitivity: {parameters: {penalty.late_per_teu_h: [2, 8]}}
