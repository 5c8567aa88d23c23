# yaml-language-server: $schema=experiment.schema.json
# The case of Sun (2020) under a carbon tax, a cap, cap-and-trade and offsets.
format_version: 2
name: carbon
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

# The plan with no policy: cost alone counts.
baseline:
  weights: [1, 0]
  lambda: 1

studies:
  carbon:
    # The case's lateness penalty is so high that only a very high price moves its plan.
    price_per_t: {from: 0, to: 240000, step: 20000}
    quota_t: {from: 80, to: 115, step: 5}
