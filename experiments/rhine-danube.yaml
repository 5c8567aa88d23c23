# yaml-language-server: $schema=experiment.schema.json
# A week of orders between fourteen cities, by truck, train and barge. The cities are real, and every number is invented.
# docs/tutorial.md goes through it step by step.
format_version: 2
name: rhine-danube
currency: EUR
time_zero: 2026-03-02 00:00
services: rhine-danube/timetable.csv
orders: rhine-danube/orders.csv
nodes: rhine-danube/nodes.csv
max_legs: 3

modes:
  road:
    distances: rhine-danube/road.csv
    speed_kmh: [50, 62, 70]
    cost_per_teu_km: 0.85
    emission_kg_per_teu_km: 0.72
    handling_cost_per_teu: 12
    handling_h: 0.5
    may_wait: true
    storage_cost_per_teu_h: 0.3
  rail:
    cost_per_teu_km: 0.62
    emission_kg_per_teu_km: 0.2
    handling_cost_per_teu: 35
    handling_h: [1, 2, 3]
    handling_emission_kg_per_teu: 2.5
    storage_cost_per_teu_h: 0.4
    travel_factor: [0.95, 1, 1.3]
    capacity_factor: [0.8, 1, 1.1]
  water:
    cost_per_teu_km: 0.33
    emission_kg_per_teu_km: 0.3
    handling_cost_per_teu: 40
    handling_h: [2, 3, 4]
    handling_emission_kg_per_teu: 3
    storage_cost_per_teu_h: 0.3
    travel_factor: [0.95, 1, 1.2]
    capacity_factor: [0.6, 1, 1.05]
penalty:
  early_per_teu_h: 1
  late_per_teu_h: 8

baseline:
  weights: [1, 0.1]   # a kg of CO₂ counts as 0.10 EUR, which is 100 EUR a tonne
  lambda: 0.8

studies:
  grid:
    lambda: {from: 0.5, to: 1, step: 0.1}
  front:
    lambda: 0.8
  what_if:
    cases:
      all road: {modes.rail.closed: true, modes.water.closed: true}
      low water: {modes.water.capacity_factor: 60%}
      Duisburg closed: {nodes.Duisburg.closed: true}
  bottlenecks:
  given:
    plans:
      today: rhine-danube/today.csv   # each train takes one order for its own end, and the rest go by truck
  simulation:
    hindsight: 10
    also: [front, given]
