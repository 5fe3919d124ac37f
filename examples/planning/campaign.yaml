# Ambulance stations on an invented island: by air, by road, and by road weighted by population.
#   nestsolve run examples/planning/campaign.yaml --out island
apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: island
spec:
  instances:
  - name: by-air
    demand: {uri: villages.csv}
    sites: {uri: stations.csv}
    facilities: ["2,4,6"]
  - name: by-road
    matrix: {uri: minutes.csv}
    demand: {uri: villages.csv}
    sites: {uri: stations.csv}
    facilities: ["2,4,6"]
  - name: by-road-weighted
    matrix: {uri: minutes.csv}
    demand: {uri: villages.csv}
    sites: {uri: stations.csv}
    weight: population
    existing: [Airfield]
    facilities: ["2,4,6"]
  objectives: [sum-absolute-regret, max-relative-regret]
  limits: {time: 1m, memory: 512Mi}
  solvesPerPod: auto
