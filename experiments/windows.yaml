# yaml-language-server: $schema=experiment.schema.json
# The network of Sun (2020) with orders of uncertain size that must meet delivery windows.
# The orders' ranges and windows, the transfer and the penalties are made up. docs/model.md defines each option.
format_version: 2
name: windows
currency: CNY
services: paper/services.csv
orders: windows/orders.csv
measure: credibility   # or possibility, necessity, ranking

modes:
  road:
    cost_per_teu_km: 6
    emission_kg_per_teu_km: 1.064
    handling_cost_per_teu: 25
    handling_h_per_teu: [0.10, 0.15, 0.20, 0.25]   # a trapezoid: most likely from 0.15 to 0.20
    storage_cost_per_teu_h: 4
    may_wait: true                                 # the last truck leaves later rather than arrive early
  rail:
    cost_per_teu_km: 2.025
    emission_kg_per_teu_km: 0.262
    handling_cost_per_teu: 195
    handling_h_per_teu: [0.05, 0.10, 0.15]
    storage_cost_per_teu_h: 3.125
transfers:
  road:
    rail: {cost_per_teu: 30, emission_kg_per_teu: 4, time_h: [0.5, 1]}   # an interval; it serves both ways
# Arriving between an order's due_from_h and due_h is free.
penalty:
  early_per_teu_h: 20
  late_per_teu_h: 150

baseline:
  weights: [1, 10]
  lambda: 0.8

studies:
  grid:
    lambda: {from: 0.1, to: 1, step: 0.1}
    weights: {cost: 1, emission: [0, 1, 10, 100]}
  front:
    lambda: [0.5, 0.8]
  steps:
  simulation:
