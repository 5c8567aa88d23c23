format_version: 2
name: stored
currency: EUR
time_zero: 2026-03-02 00:00
services: services.csv
orders: orders.csv
nodes: nodes.csv
max_legs: 3
horizon_h: 72
changes: {orders.C.teu: 10}
modes:
  barge: {cost_per_teu_km: 0.2, emission_kg_per_teu_km: 0.1, handling_h: [0.5, 1, 1.5], capacity_factor: [0.7, 1, 1.1]}
  truck: {cost_per_teu_km: 0.6, emission_kg_per_teu_km: 0.8}
penalty: {late_per_teu_h: 2}
solver: {total_seconds: 100000}
baseline: {weights: [1, 0.1], lambda: 0.8}
figures: {width_in: 3.5, formats: [pdf], labels: {modes.barge: Barge}}
studies:
  grid: {lambda: [0.5, 0.8]}
  front: {compromise: [2, 1]}
  steps: {}
  what_if:
    cases:
      direct: {services.planned.closed: false}
      low water: {modes.barge.capacity_factor: 60%}
    front: true
  bottlenecks: {extra_teu: 5}
  given: {plans: {today: today.csv}}
  simulation: {scenarios: 100, hindsight: 2, also: [front, given]}
