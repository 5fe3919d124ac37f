apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: layers
spec:
  instances:
  - demand: {uri: binary-gis/p.shp}
    sites: {uri: binary-gis/p.gpkg}
    moreSites: [{uri: binary-gis/p.parquet}]
    existingSites: [{uri: second-sites-flag/existing.csv}]
    facilities: ["1,2"]
  proofs: true
  limits: {time: 10m, memory: 128Mi}
