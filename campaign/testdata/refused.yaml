# Manifests that must be refused, each with its full message. A spec alone is put under a
# header of four lines. The controllers' tests send the same manifests to a real API server,
# which must refuse them too; those marked byOperator it accepts, and the operator fails.
- spec: |
    instances:
    - uri: a.tsp
      facilties: ["4,5,6"]
  error: 'm.yaml:7: spec.instances[0].facilties: unknown field; did you mean "facilities"?'
- spec: |
    instances: [{demand: towns.csv, facilities: ["4"]}]
  error: 'm.yaml:5: spec.instances[0].demand: must say where the table is, such as {uri: towns.csv}'
- spec: |
    instances: [{demand: {uri: towns.csv}, columns: {x: E, y: N}, facilities: ["4"]}]
  error: 'm.yaml:5: spec.instances[0].columns.true: must be a heading in quotes, as in {x: "E", "y": "N"}: YAML takes a bare y or n for true or false'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    memory: 1Gi
  error: 'm.yaml:6: spec.memory: unknown field; it belongs under spec.limits'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {cores: 4}
  error: 'm.yaml:6: spec.limits.cores: unknown field; the fields here are gap, memory, time'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods:
    - cover
    - a3-ph
  error: 'm.yaml:8: spec.methods[1]: "a3-ph" is not one of cover, A1-B, A1-P, A1-PH, A2-B, A2-P, A2-PH, A3-B, A3-P, A3-PH, R, RN, RNL, nor the name of one of spec.solvers; did you mean "A3-PH"?'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [RNL]
  error: 'm.yaml:4: spec: no method fits an objective: the A methods solve sum-absolute-regret, the R methods max-relative-regret, and an outside solver those that it lists'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [cover, A3-PH]
    proofs: true
  error: 'm.yaml:7: spec.proofs: method A3-PH writes no proof: run it in a Campaign without proofs'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [cover, A3-PH]
    podsPerSolve: 2
  error: 'm.yaml:7: spec.podsPerSolve: method A3-PH runs in one pod: run it in a Campaign without podsPerSolve'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [cover, A3-PH]
    continueFromLimit: true
  error: 'm.yaml:7: spec.continueFromLimit: method A3-PH cannot continue from a limit: run it in a Campaign without continueFromLimit'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    podsPerSolve: 2
    solvesPerPod: 2
  error: 'm.yaml:7: spec.solvesPerPod: must be 1 or left out when podsPerSolve is above 1: a solve with several pods does not share them'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    podsPerSolve: 2
    solvesPerPod: auto
  error: 'm.yaml:7: spec.solvesPerPod: must be 1 or left out when podsPerSolve is above 1: a solve with several pods does not share them'
- spec: |
    instances:
    - uri: a.tsp
      facilities: [4,5,6]
  error: 'm.yaml:7: spec.instances[0].facilities[0]: must be a list of schedules, each in quotes, such as ["4,5,6"]'
- spec: |
    instances:
    - uri: a.tsp
  error: 'm.yaml:6: spec.instances[0].facilities: is required'
- spec: |
    instances:
    - {uri: a.tsp, generate: {points: 5}, facilities: ["4"]}
  error: "m.yaml:6: spec.instances[0]: give exactly one of uri, inline, configMapRef, generate, or a planner's tables (demand, matrix)"
- spec: |
    instances:
    - {uri: a.tsp, weight: people, facilities: ["4"]}
  error: 'm.yaml:6: spec.instances[0]: sites, columns and weight need demand or matrix'
- spec: |
    instances:
    - demand: {uri: d.csv}
      existing: [060750479.01]
      facilities: ["4"]
  error: 'm.yaml:7: spec.instances[0].existing[0]: must be text: put it in quotes'
- spec: |
    instances: [{uri: "file:///etc/a.tsp", facilities: ["4"]}]
  error: 'm.yaml:5: spec.instances[0].uri: "file:///etc/a.tsp": must be a path, or begin with s3://, https:// or http://'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {time: 60}
  error: 'm.yaml:6: spec.limits.time: must be a duration with a unit, such as 90s, 10m or 1h30m'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {time: 1d}
  error: 'm.yaml:6: spec.limits.time: "1d": must be a duration such as 90s, 10m or 1h30m, from 1ms to 720h'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {gap: 0.01}
  error: 'm.yaml:6: spec.limits.gap: must be a percentage with its sign, such as 1% or 0.05%'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {gap: 100%}
  error: 'm.yaml:6: spec.limits.gap: "100%": must be a percentage with its sign, such as 1% or 0.05%, from 0% to below 100%'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {memory: 8GB}
  error: 'm.yaml:6: spec.limits.memory: "8GB": must be an amount such as 512Mi or 8Gi, from 32Mi to 16Ti'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    limits: {memory: 512m}
  error: 'm.yaml:6: spec.limits.memory: "512m": must be an amount such as 512Mi or 8Gi, from 32Mi to 16Ti'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    seeds: [1, 1]
  error: 'm.yaml:6: spec.seeds[1]: 1 is listed twice'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    parallelism: 0
  error: 'm.yaml:6: spec.parallelism: should be greater than or equal to 1'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvesPerPod: 0
  error: 'm.yaml:6: spec.solvesPerPod: must be auto, or a number from 1 to 1000 without quotes'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvesPerPod: 1001
  error: 'm.yaml:6: spec.solvesPerPod: must be auto, or a number from 1 to 1000 without quotes'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvesPerPod: Auto
  error: 'm.yaml:6: spec.solvesPerPod: "Auto": must be auto, or a number from 1 to 1000 without quotes'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvesPerPod: "4"
  error: 'm.yaml:6: spec.solvesPerPod: "4": must be auto, or a number from 1 to 1000 without quotes'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    storage: {endpoint: "https://s3.example.org"}
  error: 'm.yaml:6: spec.storage: an endpoint needs a bucket'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    storage: {prefix: a/../../b}
  error: 'm.yaml:6: spec.storage.prefix: "a/../../b": must be a relative path with no empty, . or .. part'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    pod:
      tolerations: [{key: a, tolerationSeconds: 1.5}]
  error: 'm.yaml:7: spec.pod.tolerations[0].tolerationSeconds: must be an integer, without quotes'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    pod:
      affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 99999999999, preference: {}}]}}
  error: 'm.yaml:7: spec.pod.affinity.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution[0].weight: is too large a number'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    pod:
      affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 101, preference: {}}]}}
  error: 'm.yaml:7: spec.pod.affinity: a weight of nodeAffinity must be from 1 to 100'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    pod:
      affinity: {podAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 0, podAffinityTerm: {topologyKey: zone}}]}}
  error: 'm.yaml:7: spec.pod.affinity: a weight of podAffinity must be from 1 to 100'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    pod:
      affinity: {podAntiAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 101, podAffinityTerm: {topologyKey: zone}}]}}
  error: 'm.yaml:7: spec.pod.affinity: a weight of podAntiAffinity must be from 1 to 100'
- manifest: |
    apiVersion: nestsolve.dev/v1
    kind: Campaign
    metadata:
      name: My_Study
    spec: {instances: [{uri: a.tsp, facilities: ["4"]}]}
  error: 'm.yaml:4: metadata.name: "My_Study": must be lower-case letters, digits, "-" and ".", with a letter or a digit at each end'
- manifest: |
    apiVersion: nestsolve.dev/v1
    kind: Campaign
    metadata: {name: a, lables: {a: b}}
    spec: {instances: [{uri: a.tsp, facilities: ["4"]}]}
  error: 'm.yaml:3: metadata.lables: unknown field; did you mean "labels"?'
- manifest: |
    apiVersion: nestsolve.dev/v1
    kind: NestedSolve
    metadata: {name: a}
    spec: {instance: {uri: a.tsp}, facilities: "4", method: RNL}
  error: 'm.yaml:4: spec: the A methods solve sum-absolute-regret, the R methods max-relative-regret, and an outside solver the objectives that it lists'
- manifest: |
    apiVersion: nestsolve.dev/v1
    kind: NestedSolve
    metadata: {name: a}
    spec: {instance: {uri: a.tsp}, facilities: "4", method: A1-B, proofs: true}
  error: 'm.yaml:4: spec.proofs: method A1-B writes no proof: use cover, or leave out proofs'
- manifest: |
    apiVersion: nestsolve.dev/v1
    kind: NestedSolve
    metadata: {name: a}
    spec: {instance: {uri: a.tsp}, facilities: "4", method: A1-B, podsPerSolve: 2}
  error: 'm.yaml:4: spec.podsPerSolve: method A1-B runs in one pod: use cover, or leave out podsPerSolve'
- manifest: |
    apiVersion: nestsolve.dev/v1
    kind: NestedSolve
    metadata: {name: a}
    spec: {instance: {uri: a.tsp}, facilities: "4", method: A1-B, continueFromLimit: true}
  error: 'm.yaml:4: spec.continueFromLimit: method A1-B cannot continue from a limit: use cover, or leave out continueFromLimit'
- byOperator: true
  spec: |
    instances:
    - uri: a.tsp
      facilities:
      - "4,5"
      - "4,6,5"
  error: 'm.yaml:9: spec.instances[0].facilities[1]: "4,6,5": the counts turn at period 3; a nested plan only opens sites or only closes them'
- byOperator: true
  spec: |
    instances:
    - uri: pmed{1..40.txt
      facilities: ["p"]
  error: 'm.yaml:6: spec.instances[0].uri: "pmed{1..40.txt": a "{" is never closed; write \{ for the character itself'
- byOperator: true
  spec: |
    instances:
    - uri: a{1..1000000}{1..1000000}
      facilities: ["p"]
  error: 'm.yaml:5: spec.instances: 1000000000000 solves are more than the 20000 that a Campaign may have: split it'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [cover, mine]
    solvers: [{name: mine, command: [solve]}]
    solvesPerPod: auto
  error: 'm.yaml:8: spec.solvesPerPod: the outside solver mine needs a pod for each solve, so run it in a Campaign without solvesPerPod'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [mine]
    solvers: [{name: mine, command: [solve]}]
    proofs: true
  error: 'm.yaml:8: spec.proofs: method mine writes no proof: run it in a Campaign without proofs'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [mine]
    solvers: [{name: mine, command: [solve]}]
    podsPerSolve: 2
  error: 'm.yaml:8: spec.podsPerSolve: method mine runs in one pod: run it in a Campaign without podsPerSolve'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    methods: [mine]
    solvers: [{name: mine, command: [solve], formulation: RN}]
  error: 'm.yaml:4: spec: no method fits an objective: the A methods solve sum-absolute-regret, the R methods max-relative-regret, and an outside solver those that it lists'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvers: [{name: Cover, command: [solve]}]
  error: 'm.yaml:6: spec.solvers[0].name: "Cover": is the name of a built-in method: choose another'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvers: [{name: mine, command: python3 mine.py}]
  error: 'm.yaml:6: spec.solvers[0].command: must be a list of the program and its arguments as text, such as [python3, mine.py, "50"]'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvers: [{name: my_solver, command: [solve]}]
  error: 'm.yaml:6: spec.solvers[0].name: "my_solver": must be letters, digits and "-", beginning with a letter and not ending in "-"'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvers: [{name: mine, command: [solve], formulation: cover}]
  error: 'm.yaml:6: spec.solvers[0].formulation: "cover": must be one of the paper''s methods, such as A2-B or RN'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvers: [{name: mine, command: [solve], env: {POPULATION: "50", RATE: "1"}}]
  error: 'm.yaml:6: spec.solvers[0].env: must be a list such as [{name: POPULATION, value: "50"}]'
- spec: |
    instances: [{uri: a.tsp, facilities: ["4"]}]
    solvers: [{name: mine, command: [solve], env: [{name: NESTSOLVE_PROBLEM, value: a}]}]
  error: 'm.yaml:6: spec.solvers[0].env[0].name: "NESTSOLVE_PROBLEM": names that begin with NESTSOLVE_ are set by nestsolve'
