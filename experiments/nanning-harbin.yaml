# yaml-language-server: $schema=experiment.schema.json
# One shipment from Nanning (O) to Harbin (D) by road, rail and water, over a table of links.
# The data are Tables 2 to 6 of Zhang, Jin, Yuan and Zhang (2021), Sustainability 13, 8180, doi:10.3390/su13158180,
# used under CC BY 4.0. docs/replication.md sets our optimum beside theirs.
format_version: 2
name: nanning-harbin
currency: CNY
unit: t   # keys and columns that say TEU are in tonnes here
links: nanning-harbin/links.csv
orders: nanning-harbin/orders.csv
max_legs: 8

# Links give only distances. Times follow from speeds, and fares from bands of distance.
modes:
  road:
    speed_kmh: 80
    cost_by_distance: [[0, 0.526], [500, 0.497], [1000, 0.361]]
    emission_kg_per_teu_km: 0.071
  rail:
    speed_kmh: 60
    cost_by_distance: [[0, 0.392], [500, 0.34], [1000, 0.273]]
    emission_kg_per_teu_km: 0.042
  water:
    speed_kmh: 30
    cost_by_distance: [[0, 0.09], [500, 0.073], [1000, 0.051]]
    emission_kg_per_teu_km: 0.012
transfers:
  road:
    rail: {cost_per_teu: 8, emission_kg_per_teu: 0.128, time_h_per_teu: 0.03}
    water: {cost_per_teu: 9, emission_kg_per_teu: 0.117, time_h_per_teu: 0.05}
  rail:
    water: {cost_per_teu: 10, emission_kg_per_teu: 0.113, time_h_per_teu: 0.06}
penalty:
  early_per_teu_h: 15
  late_per_teu_h: 30

baseline:
  weights: [1, 0.03]   # 30 CNY for a tonne of CO₂
  lambda: 1            # every number is crisp, so the level changes nothing

studies:
  front:
