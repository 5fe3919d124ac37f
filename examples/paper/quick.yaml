# The paper's 180 problems, with the default method alone:
#
#   nestsolve fetch pmed && nestsolve fetch tsplib     # once, into ./instances
#   nestsolve run examples/paper/quick.yaml --instances instances --baseline examples/paper/published.csv
apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: paper-quick
spec:
  instances:
  - uri: pmed/pmed{1..40}.txt
    facilities: ["p,p+1,p+2"]
  - uri: tsplib/{eil51,berlin52,st70,eil76,pr76,rat99,kroA100,kroB100,kroC100,kroD100,kroE100,rd100,eil101}.tsp
    facilities: ["4,5,6"]
  - uri: tsplib/{lin105,pr107,pr124,bier127,ch130,pr136,pr144,ch150,kroA150,kroB150,pr152,u159,rat195,d198}.tsp
    facilities: ["4,5,6"]
  - uri: tsplib/{kroA200,kroB200,ts225,tsp225,pr226,gil262,pr264,a280,pr299,lin318,linhp318,rd400}.tsp
    facilities: ["4,5,6"]
  - uri: tsplib/{fl417,pr439,pcb442,d493,u574,rat575,p654,d657,rat783,pr1002,u1060}.tsp
    facilities: ["4,5,6"]
  objectives: [sum-absolute-regret, max-relative-regret]
  methods: [cover]
  limits: {time: 10m, memory: 1Gi}
  solvesPerPod: auto
  # proofs: true   # stores a proof beside each result; check them with: nestsolve verify out --require-proof
