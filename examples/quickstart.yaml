# A small study that takes seconds:
#
#   go run -tags nocluster ./cmd/nestsolve run examples/quickstart.yaml
#
# The results and report.html go to ./out. On a cluster, kubectl apply -f runs the same study.
apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: quickstart
spec:
  instances:
  # 400 customers around seven towns. Every customer's place is a candidate site.
  - name: towns
    generate: {points: 400, clusters: 7, seed: 3}
    facilities: ["3,4,5", "2,4,8"]   # open sites in each period
  - name: plain
    generate: {points: 250, seed: 1}
    facilities: ["4,5,6", "6,4,2"]   # falling counts close sites
  objectives: [sum-absolute-regret, max-relative-regret]
  limits: {time: 1m, memory: 512Mi}
  solvesPerPod: auto
