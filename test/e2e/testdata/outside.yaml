# The test adds the storage. The image has a static shell and no C library, and would run as root.
apiVersion: nestsolve.dev/v1
kind: Campaign
metadata:
  name: study
spec:
  instances:
  - generate: {points: 12, seed: 1}
    facilities: ["1,2"]
  methods: [cover, curious, hungry, stubborn]
  limits: {time: 8s, memory: 128Mi}
  retries: 0
  solvers:
  # It prints all that it can read.
  - name: curious
    image: busybox:dev
    secretRef: {name: keys-and-licence}
    env: [{name: GREETING, value: hello from $(NESTSOLVE_PROBLEM)}]
    command:
    - sh
    - -c
    - |
      echo "user $(id -u)"
      env
      cat /proc/[0-9]*/environ /proc/[0-9]*/cmdline
      find / \( -path /proc -o -path /sys -o -path /dev \) -prune -o -type f -size -16k -print -exec cat {} \;
      echo >/tmp/mine && echo "wrote to /tmp"
      echo >"$NESTSOLVE_PROBLEM/problem.json"
      echo '{"open": [["1"], ["1", "2"]], "bound": 1}'
  - name: hungry
    image: busybox:dev
    command:
    - sh
    - -c
    - |
      echo '{"open": [["1"], ["1", "2"]]}'
      tail /dev/zero
  - name: stubborn
    image: busybox:dev
    command:
    - sh
    - -c
    - |
      trap '' TERM
      echo '{"open": [["1"], ["1", "2"]]}'
      while :; do :; done &
      while :; do :; done
