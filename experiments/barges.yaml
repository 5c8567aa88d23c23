# yaml-language-server: $schema=experiment.schema.json
# Imports from a seaport up a river corridor by barge, train and truck. The places are real; all numbers are made up.
# The timetable is crisp, as operators publish it, and each mode's factors make it fuzzy.
format_version: 1
name: barges
currency: EUR
services: barges/services.csv
orders: barges/orders.csv
max_legs: 3

modes:
  barge:
    cost_per_teu_km: 0.22
    emission_kg_per_teu_km: 0.20
    handling_cost_per_teu: 20
    handling_h: [1, 1.5, 3]
    storage_cost_per_teu_h: 0.5
    travel_factor: [0.9, 1, 1.35]     # locks and currents
    capacity_factor: [0.55, 1, 1.05]  # low water
  train:
    cost_per_teu_km: 0.55
    emission_kg_per_teu_km: 0.16
    handling_cost_per_teu: 24
    handling_h: [0.5, 1, 1.5]
    storage_cost_per_teu_h: 0.5
    travel_factor: [0.95, 1, 1.25]
    capacity_factor: [0.85, 1, 1]
  truck:
    cost_per_teu_km: 0.95
    emission_kg_per_teu_km: 0.80
    handling_cost_per_teu: 5
    handling_h_per_teu: 0.02
    travel_factor: [0.9, 1, 1.5]
# Orders with rates of their own override these.
penalty:
  early_per_teu_h: 0
  late_per_teu_h: 4

baseline:
  weights: [1, 0.2]   # 200 EUR for a tonne of CO₂
  lambda: 0.8

studies:
  grid:
    lambda: {from: 0.2, to: 1, step: 0.2}
    weights: {cost: 1, emission: [0, 0.05, 0.2, 1, 5]}
  front:
    lambda: [0.4, 0.8, 1]
  steps:
  simulation:
