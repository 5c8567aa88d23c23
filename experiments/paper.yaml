# yaml-language-server: $schema=experiment.schema.json
# The case of Sun (2020), doi:10.1155/2020/7570686, Tables 4 to 7.
# Units: hours from time 0, km, TEU, kg CO₂. A fuzzy value is [min, likely, max].
format_version: 1
name: paper
currency: CNY
services: paper/services.csv
orders: paper/orders.csv

modes:
  road:
    cost_per_teu_km: 6
    emission_kg_per_teu_km: 1.064
    handling_cost_per_teu: 25
    handling_h_per_teu: [0.10, 0.20, 0.25]
  rail:
    cost_per_teu_km: 2.025
    emission_kg_per_teu_km: 0.262
    handling_cost_per_teu: 195
    handling_h_per_teu: [0.05, 0.10, 0.15]
    storage_cost_per_teu_h: 3.125
penalty:
  early_per_teu_h: 1000
  late_per_teu_h: 1000

# Weights are [cost, emission]; lambda is the credibility level.
baseline:
  weights: [1, 150]
  lambda: 1

studies:
  grid:
    lambda: {from: 0.1, to: 1.0, step: 0.1}
    weights: [[1000, 1], [1, 1], [1, 25], [1, 50], [1, 65], [1, 75], [1, 100], [1, 125], [1, 140],
              [1, 150], [1, 175], [1, 200], [1, 250], [1, 300], [1, 500], [1, 1000]]
  front:
    lambda: {from: 0.1, to: 1.0, step: 0.1}
  steps:
    weights: [[1, 150]]
  simulation:
    scenarios: 200000
    hindsight: 20
    seed: 1
    target: 0.95
