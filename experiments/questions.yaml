# yaml-language-server: $schema=experiment.schema.json
# The case of Sun (2020) with the questions that follow a solve.
format_version: 2
name: questions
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
  front:
  what_if:
    cases:
      no trains: {modes.rail.closed: true}
      terminal 7 closed: {nodes.7.closed: true}
      short train: {services.train-4-7.capacity_teu: 25%}
      dear diesel: {modes.road.cost_per_teu_km: 130%}
      rush order: {orders.2.due_h: 33}
    front: true
  bottlenecks: {extra_teu: 10}
  given:
    plans:
      # Every order by direct truck.
      today: questions/today.csv
  simulation: {also: [front, given]}
