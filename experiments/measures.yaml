# yaml-language-server: $schema=experiment.schema.json
# The case of Sun (2020), planned under four measures and tried on the same scenarios.
format_version: 2
name: measures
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

baseline:
  weights: [1, 150]
  lambda: 1

studies:
  # The simulation plans at each λ of the grid.
  grid:
    lambda: {from: 0.05, to: 1.0, step: 0.05}
  simulation:
    measures: [credibility, possibility, necessity, ranking]
    scenarios: 50000
    target: 0.95
