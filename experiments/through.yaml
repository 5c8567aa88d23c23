# yaml-language-server: $schema=experiment.schema.json
# Services as they really run. See the columns `vehicle` and `fixed_cost` of the services, `lot_teu` of the orders, and the
# table of nodes. The towns are real, and every number is invented.
format_version: 2
name: through
currency: EUR
services: through/services.csv
orders: through/orders.csv
nodes: through/nodes.csv
max_legs: 3

modes:
  barge:
    cost_per_teu_km: 0.15
    emission_kg_per_teu_km: 0.12
    handling_cost_per_teu: 20
    handling_h: [1, 1.5, 3]
    handling_emission_kg_per_teu: 2.5
    storage_cost_per_teu_h: 0.5
    travel_factor: [0.95, 1, 1.2]
    capacity_factor: [0.6, 1, 1.05]
  rail:
    cost_per_teu_km: 0.5
    emission_kg_per_teu_km: 0.08
    handling_cost_per_teu: 24
    handling_h: [0.5, 1, 1.5]
    handling_emission_kg_per_teu: 2.5
    storage_cost_per_teu_h: 0.5
    capacity_factor: [0.85, 1, 1]
  road:
    cost_per_teu_km: 0.95
    emission_kg_per_teu_km: 0.8
    handling_cost_per_teu: 5
    handling_h: 0.5
    speed_kmh: [50, 62, 70]
penalty:
  early_per_teu_h: 0
  late_per_teu_h: 6

baseline:
  weights: [1, 0.2]
  lambda: 0.8

studies:
  grid:
    lambda: [0.3, 0.5, 0.8, 1]
    weights: [[1, 0], [1, 0.2], [1, 2], [0, 1]]
  front:
    lambda: [0.5, 0.8]
  steps:
