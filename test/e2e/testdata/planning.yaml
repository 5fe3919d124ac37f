apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: planning
spec:
  instances:
  - name: streets
    matrix:
      uri: planning/SF_network_distance_candidateStore_16_censusTract_205_new.csv
    columns: {demand: DestinationName, site: name, distance: distance}
    facilities: ["2,4,6"]
  objectives: [sum-absolute-regret, max-relative-regret]
  limits: {time: 10m, memory: 1Gi}
  solvesPerPod: 2
