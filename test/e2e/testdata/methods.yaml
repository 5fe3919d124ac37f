apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: methods
spec:
  instances:
  - uri: tsplib/berlin52.tsp
    facilities: ["4,5,6"]
  objectives: [sum-absolute-regret, max-relative-regret]
  methods: [A2-PH, RNL]
  limits: {time: 10m, memory: 1Gi}
