apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: benchmarks
spec:
  instances:
  - uri: pmed/pmed{1..2}.txt
    facilities: ["p,p+1,p+2"]
  - uri: tsplib/{eil51,pr1002}.tsp
    facilities: ["4,5,6"]
  objectives: [sum-absolute-regret, max-relative-regret]
  limits: {time: 10m, memory: 1Gi}
  proofs: true
  parallelism: 2
  solvesPerPod: auto
