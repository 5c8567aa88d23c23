# yaml-language-server: $schema=experiment.schema.json
# The paper's case: what if trains were cheaper or smaller, trucks slower, or lateness dearer?
format_version: 1
name: sensitivity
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
  grid:
    vary:
      penalty.late_per_teu_h: {from: 250, to: 2000, step: 250}
      modes.rail.capacity_factor: [0.2, 0.3, 0.4, 0.6, 0.8, 1]
  sensitivity:
    method: tornado   # or sobol, which uses `samples` and `seed`
    samples: 1024
    seed: 1
    parameters:
      lambda: [0.5, 1]
      penalty.late_per_teu_h: [500, 1500]
      modes.rail.cost_per_teu_km: [1, 3]
      # A share scales the key's own value, and keeps a fuzzy one fuzzy.
      demand_factor: [80%, 105%]
      modes.rail.travel_factor: [80%, 130%]
      modes.road.travel_factor: [80%, 130%]
      modes.road.handling_h_per_teu: [80%, 120%]
