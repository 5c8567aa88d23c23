services: services.csv
orders: orders.csv
modes:
  road: {cost_per_teu_km: 5, emission_kg_per_teu_km: 1}
penalty: {late_per_teu_h: 100}
columns:
  services:
    travel_h: travel_time_min
