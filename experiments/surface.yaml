# yaml-language-server: $schema=experiment.schema.json
# The case of Sun (2020): every plan that no other beats in cost, CO₂ and credibility together.
format_version: 2
name: surface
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

studies:
  surface:
