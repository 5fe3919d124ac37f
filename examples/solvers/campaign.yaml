# Two outside solvers beside cover. It takes seconds:
#
#   make highs    # nestsolve needs it to write the formulations A3-P and RN
#   python3 -m venv /tmp/solvers && . /tmp/solvers/bin/activate
#   pip install -r examples/solvers/requirements.txt
#   nestsolve run examples/solvers/campaign.yaml --allow-solvers
#
# A local run starts each command in this folder, and ignores image. For a cluster, build the
# Dockerfile, put your image's name below, and have the administrator allow it.
apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: solvers
spec:
  instances:
  - name: towns
    generate: {points: 24, clusters: 6, seed: 2}
    facilities: ["2,3,4"]
  - name: plain
    generate: {points: 20, seed: 1}
    facilities: ["3,4,5", "6,4,2"]
  objectives: [sum-absolute-regret, max-relative-regret]
  methods: [cover, greedy, exact-A3, exact-RN]
  solvers:
  - name: greedy
    image: registry.example.org/or-lab/solvers:1
    command: [python3, greedy.py]
  # A formulation is for one objective, so exact.py is listed once for each.
  - name: exact-A3
    image: registry.example.org/or-lab/solvers:1
    command: [python3, exact.py]
    formulation: A3-P
  - name: exact-RN
    image: registry.example.org/or-lab/solvers:1
    command: [python3, exact.py]
    formulation: RN
  limits: {time: 30s, memory: 512Mi}
