---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: campaigns.nestsolve.dev
spec:
  group: nestsolve.dev
  names:
    categories:
    - nestsolve
    kind: Campaign
    listKind: CampaignList
    plural: campaigns
    singular: campaign
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.phase
      name: Status
      type: string
    - jsonPath: .status.display.progress
      name: Done
      type: string
    - jsonPath: .status.counts.running
      name: Running
      type: integer
    - jsonPath: .status.counts.optimal
      name: Optimal
      type: integer
    - jsonPath: .status.counts.failed
      name: Failed
      type: integer
    - jsonPath: .status.display.gap
      name: Max-Gap
      type: string
    - jsonPath: .status.display.time
      name: Time
      type: string
    - jsonPath: .status.alarm
      name: Alarm
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    - jsonPath: .status.results
      name: Results
      priority: 1
      type: string
    name: v1
    schema:
      openAPIV3Schema:
        description: |-
          Campaign is a study: every instance and schedule, with every objective, method and seed,
          up to 20,000 solves.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: |-
              Spec is the study. All of it may be changed at any time: new solves are added, and solves
              that it no longer names are removed. Their stored results stay.
            properties:
              continueFromLimit:
                description: |-
                  ContinueFromLimit makes each solve go on from where the same solve stopped at a shorter time limit or at a
                  gap limit, if that is in the store. The earlier time counts toward the limit. Only cover can.
                  It is part of a solve's identity, so changing it runs every solve again. Left out, it is false.
                type: boolean
              instances:
                description: Instances are the inputs, each with its schedules.
                items:
                  description: InstanceSet is an instance, or several through braces
                    in a uri, and the schedules to solve on each.
                  properties:
                    columns:
                      additionalProperties:
                        description: Column is the heading of a column in a table.
                        maxLength: 128
                        minLength: 1
                        type: string
                      description: |-
                        Columns says which column of the tables plays which role, where the headings are not the usual ones,
                        as in {demand: DestinationName, site: name, distance: distance}. The roles and the settings are
                        those of "nestsolve solve --columns".
                      maxProperties: 16
                      minProperties: 1
                      type: object
                    configMapRef:
                      description: |-
                        ConfigMapRef is a key of a ConfigMap in the same namespace. A local run looks for the
                        ConfigMap among the documents of the manifest.
                      properties:
                        key:
                          description: Key is the key, under data or binaryData.
                          maxLength: 253
                          pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                          type: string
                        name:
                          description: Name is the name of the ConfigMap.
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          type: string
                      required:
                      - key
                      - name
                      type: object
                    demand:
                      description: 'Demand is a table of customers: CSV, TSV, xlsx,
                        Parquet, GeoJSON, GeoPackage or Shapefile.'
                      properties:
                        configMapRef:
                          description: |-
                            ConfigMapRef is a key of a ConfigMap in the same namespace. A local run looks for the
                            ConfigMap among the documents of the manifest.
                          properties:
                            key:
                              description: Key is the key, under data or binaryData.
                              maxLength: 253
                              pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                              type: string
                            name:
                              description: Name is the name of the ConfigMap.
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              type: string
                          required:
                          - key
                          - name
                          type: object
                        inline:
                          description: |-
                            Inline is the text of the file itself. Put anything longer than 32,768 characters in a
                            ConfigMap or in storage.
                          maxLength: 32768
                          minLength: 1
                          type: string
                        sha256:
                          description: SHA256 is the hash of the file's bytes, as
                            sha256sum prints it. A file with another hash is refused.
                          maxLength: 64
                          pattern: ^[0-9a-fA-F]{64}$
                          type: string
                        uri:
                          description: |-
                            URI is s3://BUCKET/KEY, an http(s):// address, or a path. A relative path is read from
                            instances/ under the storage prefix on a cluster, and from --instances in a local run.
                            In a Campaign, braces expand: pmed{1..40}.txt, {eil51,berlin52}.tsp. A backslash before
                            a brace, a comma or a backslash makes it an ordinary character.
                          maxLength: 2048
                          minLength: 1
                          type: string
                          x-kubernetes-validations:
                          - message: must be a path, or begin with s3://, https://
                              or http://
                            rule: '!self.contains(''://'') || self.startsWith(''s3://'')
                              || self.startsWith(''https://'') || self.startsWith(''http://'')'
                      type: object
                      x-kubernetes-validations:
                      - message: give exactly one of uri, inline and configMapRef
                        rule: (has(self.uri)?1:0) + (has(self.inline)?1:0) + (has(self.configMapRef)?1:0)
                          == 1
                    existing:
                      description: |-
                        Existing lists the ids of sites that are open from the start. They count toward each
                        period's number of facilities. Quote ids that look like numbers.
                      items:
                        maxLength: 128
                        minLength: 1
                        type: string
                      maxItems: 1000
                      type: array
                      x-kubernetes-list-type: atomic
                    existingSites:
                      description: |-
                        ExistingSites holds tables of sites that are open from the start. They are added to the
                        candidates, unless they are among them.
                      items:
                        description: Table is one file of customers, sites or distances.
                        properties:
                          configMapRef:
                            description: |-
                              ConfigMapRef is a key of a ConfigMap in the same namespace. A local run looks for the
                              ConfigMap among the documents of the manifest.
                            properties:
                              key:
                                description: Key is the key, under data or binaryData.
                                maxLength: 253
                                pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                                type: string
                              name:
                                description: Name is the name of the ConfigMap.
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                type: string
                            required:
                            - key
                            - name
                            type: object
                          inline:
                            description: |-
                              Inline is the text of the file itself. Put anything longer than 32,768 characters in a
                              ConfigMap or in storage.
                            maxLength: 32768
                            minLength: 1
                            type: string
                          sha256:
                            description: SHA256 is the hash of the file's bytes, as
                              sha256sum prints it. A file with another hash is refused.
                            maxLength: 64
                            pattern: ^[0-9a-fA-F]{64}$
                            type: string
                          uri:
                            description: |-
                              URI is s3://BUCKET/KEY, an http(s):// address, or a path. A relative path is read from
                              instances/ under the storage prefix on a cluster, and from --instances in a local run.
                              In a Campaign, braces expand: pmed{1..40}.txt, {eil51,berlin52}.tsp. A backslash before
                              a brace, a comma or a backslash makes it an ordinary character.
                            maxLength: 2048
                            minLength: 1
                            type: string
                            x-kubernetes-validations:
                            - message: must be a path, or begin with s3://, https://
                                or http://
                              rule: '!self.contains(''://'') || self.startsWith(''s3://'')
                                || self.startsWith(''https://'') || self.startsWith(''http://'')'
                        type: object
                        x-kubernetes-validations:
                        - message: give exactly one of uri, inline and configMapRef
                          rule: (has(self.uri)?1:0) + (has(self.inline)?1:0) + (has(self.configMapRef)?1:0)
                            == 1
                      maxItems: 8
                      type: array
                      x-kubernetes-list-type: atomic
                    facilities:
                      description: |-
                        Facilities lists schedules. Each is one string with the number of open sites in each period,
                        such as "4,5,6". "p,p+1,p+2" counts from the p of a pmed file.
                      items:
                        description: Schedule is the number of open sites in each
                          period, separated by commas.
                        maxLength: 512
                        minLength: 1
                        type: string
                      maxItems: 1000
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: set
                    generate:
                      description: Generate draws random points in the plane, each
                        both a customer and a site.
                      properties:
                        clusters:
                          description: Clusters is the number of towns that the points
                            gather around. 0 spreads them evenly.
                          format: int32
                          maximum: 10000
                          minimum: 0
                          type: integer
                        points:
                          description: Points is the number of points.
                          format: int32
                          maximum: 1000000
                          minimum: 1
                          type: integer
                        seed:
                          default: 1
                          description: Seed chooses the points. It is independent
                            of the solver's seed.
                          format: int64
                          maximum: 9007199254740991
                          minimum: 0
                          type: integer
                      required:
                      - points
                      type: object
                    inline:
                      description: |-
                        Inline is the text of the file itself. Put anything longer than 32,768 characters in a
                        ConfigMap or in storage.
                      maxLength: 32768
                      minLength: 1
                      type: string
                    matrix:
                      description: |-
                        Matrix is a table of distances or travel times, long (one pair a row) or wide, or a routing server's
                        response. A missing, empty, NA or Inf pair is unreachable.
                      properties:
                        configMapRef:
                          description: |-
                            ConfigMapRef is a key of a ConfigMap in the same namespace. A local run looks for the
                            ConfigMap among the documents of the manifest.
                          properties:
                            key:
                              description: Key is the key, under data or binaryData.
                              maxLength: 253
                              pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                              type: string
                            name:
                              description: Name is the name of the ConfigMap.
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              type: string
                          required:
                          - key
                          - name
                          type: object
                        inline:
                          description: |-
                            Inline is the text of the file itself. Put anything longer than 32,768 characters in a
                            ConfigMap or in storage.
                          maxLength: 32768
                          minLength: 1
                          type: string
                        sha256:
                          description: SHA256 is the hash of the file's bytes, as
                            sha256sum prints it. A file with another hash is refused.
                          maxLength: 64
                          pattern: ^[0-9a-fA-F]{64}$
                          type: string
                        uri:
                          description: |-
                            URI is s3://BUCKET/KEY, an http(s):// address, or a path. A relative path is read from
                            instances/ under the storage prefix on a cluster, and from --instances in a local run.
                            In a Campaign, braces expand: pmed{1..40}.txt, {eil51,berlin52}.tsp. A backslash before
                            a brace, a comma or a backslash makes it an ordinary character.
                          maxLength: 2048
                          minLength: 1
                          type: string
                          x-kubernetes-validations:
                          - message: must be a path, or begin with s3://, https://
                              or http://
                            rule: '!self.contains(''://'') || self.startsWith(''s3://'')
                              || self.startsWith(''https://'') || self.startsWith(''http://'')'
                      type: object
                      x-kubernetes-validations:
                      - message: give exactly one of uri, inline and configMapRef
                        rule: (has(self.uri)?1:0) + (has(self.inline)?1:0) + (has(self.configMapRef)?1:0)
                          == 1
                    moreSites:
                      description: MoreSites holds further tables of candidate sites,
                        which follow those of sites.
                      items:
                        description: Table is one file of customers, sites or distances.
                        properties:
                          configMapRef:
                            description: |-
                              ConfigMapRef is a key of a ConfigMap in the same namespace. A local run looks for the
                              ConfigMap among the documents of the manifest.
                            properties:
                              key:
                                description: Key is the key, under data or binaryData.
                                maxLength: 253
                                pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                                type: string
                              name:
                                description: Name is the name of the ConfigMap.
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                type: string
                            required:
                            - key
                            - name
                            type: object
                          inline:
                            description: |-
                              Inline is the text of the file itself. Put anything longer than 32,768 characters in a
                              ConfigMap or in storage.
                            maxLength: 32768
                            minLength: 1
                            type: string
                          sha256:
                            description: SHA256 is the hash of the file's bytes, as
                              sha256sum prints it. A file with another hash is refused.
                            maxLength: 64
                            pattern: ^[0-9a-fA-F]{64}$
                            type: string
                          uri:
                            description: |-
                              URI is s3://BUCKET/KEY, an http(s):// address, or a path. A relative path is read from
                              instances/ under the storage prefix on a cluster, and from --instances in a local run.
                              In a Campaign, braces expand: pmed{1..40}.txt, {eil51,berlin52}.tsp. A backslash before
                              a brace, a comma or a backslash makes it an ordinary character.
                            maxLength: 2048
                            minLength: 1
                            type: string
                            x-kubernetes-validations:
                            - message: must be a path, or begin with s3://, https://
                                or http://
                              rule: '!self.contains(''://'') || self.startsWith(''s3://'')
                                || self.startsWith(''https://'') || self.startsWith(''http://'')'
                        type: object
                        x-kubernetes-validations:
                        - message: give exactly one of uri, inline and configMapRef
                          rule: (has(self.uri)?1:0) + (has(self.inline)?1:0) + (has(self.configMapRef)?1:0)
                            == 1
                      maxItems: 8
                      type: array
                      x-kubernetes-list-type: atomic
                    name:
                      description: |-
                        Name is what results and reports call the instance. The default is the name of its file
                        without the extension, or one made from the generator's settings or the inline text's hash.
                      maxLength: 128
                      minLength: 1
                      type: string
                    sha256:
                      description: SHA256 is the hash of the file's bytes, as sha256sum
                        prints it. A file with another hash is refused.
                      maxLength: 64
                      pattern: ^[0-9a-fA-F]{64}$
                      type: string
                    sites:
                      description: |-
                        Sites is a table of candidate sites. Without it and without matrix, every customer is a site.
                        With matrix, it picks the candidates from the matrix's sites.
                      properties:
                        configMapRef:
                          description: |-
                            ConfigMapRef is a key of a ConfigMap in the same namespace. A local run looks for the
                            ConfigMap among the documents of the manifest.
                          properties:
                            key:
                              description: Key is the key, under data or binaryData.
                              maxLength: 253
                              pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                              type: string
                            name:
                              description: Name is the name of the ConfigMap.
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                              type: string
                          required:
                          - key
                          - name
                          type: object
                        inline:
                          description: |-
                            Inline is the text of the file itself. Put anything longer than 32,768 characters in a
                            ConfigMap or in storage.
                          maxLength: 32768
                          minLength: 1
                          type: string
                        sha256:
                          description: SHA256 is the hash of the file's bytes, as
                            sha256sum prints it. A file with another hash is refused.
                          maxLength: 64
                          pattern: ^[0-9a-fA-F]{64}$
                          type: string
                        uri:
                          description: |-
                            URI is s3://BUCKET/KEY, an http(s):// address, or a path. A relative path is read from
                            instances/ under the storage prefix on a cluster, and from --instances in a local run.
                            In a Campaign, braces expand: pmed{1..40}.txt, {eil51,berlin52}.tsp. A backslash before
                            a brace, a comma or a backslash makes it an ordinary character.
                          maxLength: 2048
                          minLength: 1
                          type: string
                          x-kubernetes-validations:
                          - message: must be a path, or begin with s3://, https://
                              or http://
                            rule: '!self.contains(''://'') || self.startsWith(''s3://'')
                              || self.startsWith(''https://'') || self.startsWith(''http://'')'
                      type: object
                      x-kubernetes-validations:
                      - message: give exactly one of uri, inline and configMapRef
                        rule: (has(self.uri)?1:0) + (has(self.inline)?1:0) + (has(self.configMapRef)?1:0)
                          == 1
                    skipUnreachable:
                      description: |-
                        SkipUnreachable leaves out the customers that no site reaches. The result lists them.
                        Without it, such a customer makes the solve Infeasible.
                      type: boolean
                    uri:
                      description: |-
                        URI is s3://BUCKET/KEY, an http(s):// address, or a path. A relative path is read from
                        instances/ under the storage prefix on a cluster, and from --instances in a local run.
                        In a Campaign, braces expand: pmed{1..40}.txt, {eil51,berlin52}.tsp. A backslash before
                        a brace, a comma or a backslash makes it an ordinary character.
                      maxLength: 2048
                      minLength: 1
                      type: string
                      x-kubernetes-validations:
                      - message: must be a path, or begin with s3://, https:// or
                          http://
                        rule: '!self.contains(''://'') || self.startsWith(''s3://'')
                          || self.startsWith(''https://'') || self.startsWith(''http://'')'
                    weight:
                      description: |-
                        Weight names the column whose value multiplies each customer's distance.
                        Without it no weight is applied.
                      maxLength: 128
                      minLength: 1
                      type: string
                  required:
                  - facilities
                  type: object
                  x-kubernetes-validations:
                  - message: give exactly one of uri, inline, configMapRef, generate,
                      or a planner's tables (demand, matrix)
                    rule: (has(self.uri)?1:0) + (has(self.inline)?1:0) + (has(self.configMapRef)?1:0)
                      + (has(self.generate)?1:0) + (has(self.demand)||has(self.matrix)?1:0)
                      == 1
                  - message: sha256 stands beside the uri, inline or configMapRef
                      that it checks
                    rule: '!has(self.sha256) || has(self.uri) || has(self.inline)
                      || has(self.configMapRef)'
                  - message: sites, columns and weight need demand or matrix
                    rule: has(self.demand) || has(self.matrix) || !(has(self.sites)
                      || has(self.columns) || has(self.weight))
                  - message: moreSites needs sites
                    rule: '!has(self.moreSites) || has(self.sites)'
                  - message: existingSites needs demand or matrix
                    rule: '!has(self.existingSites) || has(self.demand) || has(self.matrix)'
                maxItems: 1000
                minItems: 1
                type: array
                x-kubernetes-list-type: atomic
              limits:
                default: {}
                description: |-
                  Limits bound each solve. At a limit it ends normally, with its best plan and a bound.
                  The limits are part of a solve's identity, so changing them runs every solve again.
                properties:
                  gap:
                    description: |-
                      Gap stops a solve, as GapLimit, once (value - bound) / value is at most this percentage, such as
                      "1%" or "0.05%". Left out, or at "0%", a solve goes on until its plan is proven optimal.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: must be a percentage with its sign, such as 1% or 0.05%,
                        from 0% to below 100%
                      rule: self.matches('^(0?|([0-9]{1,2}|[0-9]{0,2}[.][0-9]{1,9})
                        ?%)$')
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 8Gi
                    description: |-
                      Memory is the most that a solve may use, such as 512Mi or 8Gi, from 32Mi to 16Ti.
                      On a cluster it is the pod's request and limit.
                    maxLength: 32
                    pattern: ^(\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))(([KMGTPE]i)|[numkMGTPE]|([eE](\+|-)?(([0-9]+(\.[0-9]*)?)|(\.[0-9]+))))?$
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount such as 512Mi or 8Gi, from 32Mi to
                        16Ti
                      rule: 'type(self) == int ? self >= 33554432 && self <= 17592186044416
                        : self.matches(''^[0-9]+([.][0-9]+)?([KMGT]i|[kMGTm])?$'')
                        && !quantity(self).isLessThan(quantity(''32Mi'')) && !quantity(self).isGreaterThan(quantity(''16Ti''))'
                  time:
                    default: 1h
                    description: |-
                      Time is the longest a solve may take, such as 90s, 10m or 1h30m, up to 720h.
                      Time spent waiting for a node does not count.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: must be a duration such as 90s, 10m or 1h30m, from
                        1ms to 720h
                      rule: self.matches('^([0-9]{1,7}([.][0-9]{1,9})?(ms|s|m|h))+$')
                        && duration(self) >= duration('1ms') && duration(self) <=
                        duration('720h')
                type: object
              methods:
                default:
                - cover
                description: |-
                  Methods are the algorithms. Each runs on the objectives that it fits: cover on both,
                  the A methods on the sum, and the R methods on the relative regret. An outside solver is named
                  by its name in solvers.
                items:
                  description: Method is the name of a built-in algorithm or of an
                    outside solver.
                  maxLength: 32
                  pattern: ^[a-zA-Z]([-a-zA-Z0-9]*[a-zA-Z0-9])?$
                  type: string
                maxItems: 29
                minItems: 1
                type: array
                x-kubernetes-list-type: set
              objectives:
                default:
                - sum-absolute-regret
                description: |-
                  Objectives are what to minimise: sum-absolute-regret, the sum of the periods' radii, and
                  max-relative-regret, the largest ratio by which a radius exceeds its period's own optimum.
                items:
                  description: Objective is what a solve minimises.
                  enum:
                  - sum-absolute-regret
                  - max-relative-regret
                  maxLength: 32
                  type: string
                maxItems: 2
                minItems: 1
                type: array
                x-kubernetes-list-type: set
              parallelism:
                description: |-
                  Parallelism is the most pods that run at once, each with one solve at a time. Left out, it is
                  10 on a cluster, or podsPerSolve if that is more, and the number of cores in a local run.
                  Below podsPerSolve, one solve runs at a time, with this many pods. Lowering it lets the running pods finish.
                format: int32
                maximum: 5000
                minimum: 1
                type: integer
              pod:
                description: Pod holds the fields that are copied to every pod.
                properties:
                  affinity:
                    description: Affinity is the pods' affinity, as in a Pod.
                    properties:
                      nodeAffinity:
                        description: Describes node affinity scheduling rules for
                          the pod.
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and adding
                              "weight" to the sum if the node matches the corresponding matchExpressions; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: |-
                                An empty preferred scheduling term matches all objects with implicit weight 0
                                (i.e. it's a no-op). A null preferred scheduling term matches no objects (i.e. is also a no-op).
                              properties:
                                preference:
                                  description: A node selector term, associated with
                                    the corresponding weight.
                                  properties:
                                    matchExpressions:
                                      description: A list of node selector requirements
                                        by node's labels.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: A list of node selector requirements
                                        by node's fields.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                  x-kubernetes-map-type: atomic
                                weight:
                                  description: Weight associated with matching the
                                    corresponding nodeSelectorTerm, in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - preference
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to an update), the system
                              may or may not try to eventually evict the pod from its node.
                            properties:
                              nodeSelectorTerms:
                                description: Required. A list of node selector terms.
                                  The terms are ORed.
                                items:
                                  description: |-
                                    A null or empty node selector term matches no objects. The requirements of
                                    them are ANDed.
                                    The TopologySelectorTerm type implements a subset of the NodeSelectorTerm.
                                  properties:
                                    matchExpressions:
                                      description: A list of node selector requirements
                                        by node's labels.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: A list of node selector requirements
                                        by node's fields.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                  x-kubernetes-map-type: atomic
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - nodeSelectorTerms
                            type: object
                            x-kubernetes-map-type: atomic
                        type: object
                      podAffinity:
                        description: Describes pod affinity scheduling rules (e.g.
                          co-locate this pod in the same node, zone, etc. as some
                          other pod(s)).
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and adding
                              "weight" to the sum if the node has pods which matches the corresponding podAffinityTerm; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: The weights of all of the matched WeightedPodAffinityTerm
                                fields are added per-node to find the most preferred
                                node(s)
                              properties:
                                podAffinityTerm:
                                  description: Required. A pod affinity term, associated
                                    with the corresponding weight.
                                  properties:
                                    labelSelector:
                                      description: |-
                                        A label query over a set of resources, in this case pods.
                                        If it's null, this PodAffinityTerm matches with no Pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: |-
                                        MatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                        Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: |-
                                        MismatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                        Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: |-
                                        A label query over the set of namespaces that the term applies to.
                                        The term is applied to the union of the namespaces selected by this field
                                        and the ones listed in the namespaces field.
                                        null selector and null or empty namespaces list means "this pod's namespace".
                                        An empty selector ({}) matches all namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: |-
                                        namespaces specifies a static list of namespace names that the term applies to.
                                        The term is applied to the union of the namespaces listed in this field
                                        and the ones selected by namespaceSelector.
                                        null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      description: |-
                                        This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                        the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                        whose value of the label with key topologyKey matches that of any node on which any of the
                                        selected pods is running.
                                        Empty topologyKey is not allowed.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: |-
                                    weight associated with matching the corresponding podAffinityTerm,
                                    in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to a pod label update), the
                              system may or may not try to eventually evict the pod from its node.
                              When there are multiple elements, the lists of nodes corresponding to each
                              podAffinityTerm are intersected, i.e. all terms must be satisfied.
                            items:
                              description: |-
                                Defines a set of pods (namely those matching the labelSelector
                                relative to the given namespace(s)) that this pod should be
                                co-located (affinity) or not co-located (anti-affinity) with,
                                where co-located is defined as running on a node whose value of
                                the label with key <topologyKey> matches that of any node on which
                                a pod of the set of pods is running
                              properties:
                                labelSelector:
                                  description: |-
                                    A label query over a set of resources, in this case pods.
                                    If it's null, this PodAffinityTerm matches with no Pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: |-
                                    MatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                    Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: |-
                                    MismatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                    Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: |-
                                    A label query over the set of namespaces that the term applies to.
                                    The term is applied to the union of the namespaces selected by this field
                                    and the ones listed in the namespaces field.
                                    null selector and null or empty namespaces list means "this pod's namespace".
                                    An empty selector ({}) matches all namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: |-
                                    namespaces specifies a static list of namespace names that the term applies to.
                                    The term is applied to the union of the namespaces listed in this field
                                    and the ones selected by namespaceSelector.
                                    null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  description: |-
                                    This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                    the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                    whose value of the label with key topologyKey matches that of any node on which any of the
                                    selected pods is running.
                                    Empty topologyKey is not allowed.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                      podAntiAffinity:
                        description: Describes pod anti-affinity scheduling rules
                          (e.g. avoid putting this pod in the same node, zone, etc.
                          as some other pod(s)).
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the anti-affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling anti-affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and subtracting
                              "weight" from the sum if the node has pods which matches the corresponding podAffinityTerm; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: The weights of all of the matched WeightedPodAffinityTerm
                                fields are added per-node to find the most preferred
                                node(s)
                              properties:
                                podAffinityTerm:
                                  description: Required. A pod affinity term, associated
                                    with the corresponding weight.
                                  properties:
                                    labelSelector:
                                      description: |-
                                        A label query over a set of resources, in this case pods.
                                        If it's null, this PodAffinityTerm matches with no Pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: |-
                                        MatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                        Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: |-
                                        MismatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                        Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: |-
                                        A label query over the set of namespaces that the term applies to.
                                        The term is applied to the union of the namespaces selected by this field
                                        and the ones listed in the namespaces field.
                                        null selector and null or empty namespaces list means "this pod's namespace".
                                        An empty selector ({}) matches all namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: |-
                                        namespaces specifies a static list of namespace names that the term applies to.
                                        The term is applied to the union of the namespaces listed in this field
                                        and the ones selected by namespaceSelector.
                                        null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      description: |-
                                        This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                        the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                        whose value of the label with key topologyKey matches that of any node on which any of the
                                        selected pods is running.
                                        Empty topologyKey is not allowed.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: |-
                                    weight associated with matching the corresponding podAffinityTerm,
                                    in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the anti-affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the anti-affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to a pod label update), the
                              system may or may not try to eventually evict the pod from its node.
                              When there are multiple elements, the lists of nodes corresponding to each
                              podAffinityTerm are intersected, i.e. all terms must be satisfied.
                            items:
                              description: |-
                                Defines a set of pods (namely those matching the labelSelector
                                relative to the given namespace(s)) that this pod should be
                                co-located (affinity) or not co-located (anti-affinity) with,
                                where co-located is defined as running on a node whose value of
                                the label with key <topologyKey> matches that of any node on which
                                a pod of the set of pods is running
                              properties:
                                labelSelector:
                                  description: |-
                                    A label query over a set of resources, in this case pods.
                                    If it's null, this PodAffinityTerm matches with no Pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: |-
                                    MatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                    Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: |-
                                    MismatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                    Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: |-
                                    A label query over the set of namespaces that the term applies to.
                                    The term is applied to the union of the namespaces selected by this field
                                    and the ones listed in the namespaces field.
                                    null selector and null or empty namespaces list means "this pod's namespace".
                                    An empty selector ({}) matches all namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: |-
                                    namespaces specifies a static list of namespace names that the term applies to.
                                    The term is applied to the union of the namespaces listed in this field
                                    and the ones selected by namespaceSelector.
                                    null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  description: |-
                                    This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                    the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                    whose value of the label with key topologyKey matches that of any node on which any of the
                                    selected pods is running.
                                    Empty topologyKey is not allowed.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                    type: object
                    x-kubernetes-validations:
                    - message: a weight of nodeAffinity must be from 1 to 100
                      rule: '!has(self.nodeAffinity) || !has(self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution)
                        || self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t,
                        t.weight >= 1 && t.weight <= 100)'
                    - message: a weight of podAffinity must be from 1 to 100
                      rule: '!has(self.podAffinity) || !has(self.podAffinity.preferredDuringSchedulingIgnoredDuringExecution)
                        || self.podAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t,
                        t.weight >= 1 && t.weight <= 100)'
                    - message: a weight of podAntiAffinity must be from 1 to 100
                      rule: '!has(self.podAntiAffinity) || !has(self.podAntiAffinity.preferredDuringSchedulingIgnoredDuringExecution)
                        || self.podAntiAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t,
                        t.weight >= 1 && t.weight <= 100)'
                  annotations:
                    additionalProperties:
                      description: AnnotationValue is the value of a Kubernetes annotation.
                      maxLength: 2048
                      type: string
                    description: Annotations are added to the pods.
                    maxProperties: 32
                    type: object
                  imagePullSecrets:
                    description: ImagePullSecrets are Secrets with which to pull the
                      pods' images.
                    items:
                      description: NameRef names an object in the same namespace.
                      properties:
                        name:
                          description: Name is the name of the object.
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          type: string
                      required:
                      - name
                      type: object
                    maxItems: 8
                    type: array
                    x-kubernetes-list-type: atomic
                  labels:
                    additionalProperties:
                      description: LabelValue is the value of a Kubernetes label.
                      maxLength: 63
                      pattern: ^([A-Za-z0-9]([-_.A-Za-z0-9]*[A-Za-z0-9])?)?$
                      type: string
                    description: |-
                      Labels are added to the Jobs and their pods. Keys under nestsolve.dev/ and
                      batch.kubernetes.io/ are the operator's and are not copied.
                    maxProperties: 32
                    type: object
                  nodeSelector:
                    additionalProperties:
                      description: LabelValue is the value of a Kubernetes label.
                      maxLength: 63
                      pattern: ^([A-Za-z0-9]([-_.A-Za-z0-9]*[A-Za-z0-9])?)?$
                      type: string
                    description: |-
                      NodeSelector keeps the pods on nodes with these labels. Solving times are comparable only on one
                      kind of CPU.
                    maxProperties: 32
                    type: object
                  priorityClassName:
                    description: PriorityClassName is the pods' priority class. The
                      system- classes are refused.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: the system- priority classes are not for solves
                      rule: '!self.startsWith(''system-'')'
                  serviceAccountName:
                    description: ServiceAccountName is the pods' service account.
                      Its API token is never mounted.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    type: string
                  tolerations:
                    description: Tolerations are the pods' tolerations, as in a Pod.
                    items:
                      description: |-
                        The pod this Toleration is attached to tolerates any taint that matches
                        the triple <key,value,effect> using the matching operator <operator>.
                      properties:
                        effect:
                          description: |-
                            Effect indicates the taint effect to match. Empty means match all taint effects.
                            When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                          type: string
                        key:
                          description: |-
                            Key is the taint key that the toleration applies to. Empty means match all taint keys.
                            If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                          type: string
                        operator:
                          description: |-
                            Operator represents a key's relationship to the value.
                            Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                            Exists is equivalent to wildcard for value, so that a pod can
                            tolerate all taints of a particular category.
                            Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                          type: string
                        tolerationSeconds:
                          description: |-
                            TolerationSeconds represents the period of time the toleration (which must be
                            of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                            it is not set, which means tolerate the taint forever (do not evict). Zero and
                            negative values will be treated as 0 (evict immediately) by the system.
                          format: int64
                          type: integer
                        value:
                          description: |-
                            Value is the taint value the toleration matches to.
                            If the operator is Exists, the value should be empty, otherwise just a regular string.
                          type: string
                      type: object
                    maxItems: 32
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              podsPerSolve:
                description: |-
                  PodsPerSolve is the number of single-core pods that share the work of each solve. The time limit stays
                  wall-clock time, and the memory limit is each pod's. Only cover can use more than one.
                  It is part of a solve's identity, so changing it runs every solve again. Left out, it is 1.
                format: int32
                maximum: 256
                minimum: 1
                type: integer
              proofs:
                description: |-
                  Proofs stores a proof of the bounds beside each result, which nestsolve verify checks. Only cover
                  writes one. It is part of a solve's identity, so changing it runs every solve again. Left out, it is false.
                type: boolean
              queueName:
                description: |-
                  QueueName is the Kueue LocalQueue that admits the Jobs. They are created suspended,
                  and only Kueue resumes them.
                maxLength: 63
                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                type: string
              retries:
                default: 2
                description: |-
                  Retries is how often a solve is tried again after a crash or a failed download.
                  Evictions, preemptions, lost nodes and storage outages do not count against it.
                  A bad instance and a pod killed for exceeding its memory limit are never retried.
                format: int32
                maximum: 100
                minimum: 0
                type: integer
              seeds:
                default:
                - 1
                description: Seeds fix the methods' random choices. Every solve is
                  run once for each.
                items:
                  format: int64
                  maximum: 9007199254740991
                  minimum: 0
                  type: integer
                maxItems: 10000
                minItems: 1
                type: array
                x-kubernetes-list-type: set
              solvers:
                description: Solvers defines outside solvers. Only those that methods
                  names are run.
                items:
                  description: |-
                    Solver is an outside solver: a program of your own, which is handed the problem and prints plans and bounds.
                    All of it is part of a solve's identity, so changing it runs that solver's solves again.
                  properties:
                    command:
                      description: |-
                        Command is the program and its arguments. No shell reads it. It starts in the image's working
                        directory, and in a local run in the manifest's folder.
                        $(NESTSOLVE_PROBLEM) and $(NESTSOLVE_LICENSE) are replaced by their paths.
                      items:
                        maxLength: 4096
                        type: string
                      maxItems: 64
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: atomic
                      x-kubernetes-validations:
                      - message: must begin with the name of a program
                        rule: size(self) == 0 || size(self[0]) > 0
                    env:
                      description: Env holds environment variables. Results record
                        them, so keep what is secret in secretRef.
                      items:
                        description: Variable is an environment variable.
                        properties:
                          name:
                            description: Name is the name of the variable.
                            maxLength: 128
                            pattern: ^[_a-zA-Z][_a-zA-Z0-9]*$
                            type: string
                            x-kubernetes-validations:
                            - message: names that begin with NESTSOLVE_ are set by
                                nestsolve
                              rule: '!self.startsWith(''NESTSOLVE_'')'
                          value:
                            description: Value is its text, in which $(NESTSOLVE_PROBLEM)
                              and $(NESTSOLVE_LICENSE) are replaced by their paths.
                            maxLength: 2048
                            type: string
                        required:
                        - name
                        type: object
                      maxItems: 32
                      type: array
                      x-kubernetes-list-map-keys:
                      - name
                      x-kubernetes-list-type: map
                    formulation:
                      description: Formulation asks for the model of one of the paper's
                        methods, such as A2-B, as an MPS file.
                      maxLength: 16
                      type: string
                      x-kubernetes-validations:
                      - message: must be one of the paper's methods, such as A2-B
                          or RN
                        rule: self in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH", "R", "RN", "RNL"] && !(self in ["cover"])
                    image:
                      description: |-
                        Image holds the program. A cluster runs only the images that its administrator has allowed.
                        A local run does not use it.
                      maxLength: 512
                      pattern: ^[a-zA-Z0-9][-_.:/@a-zA-Z0-9]*$
                      type: string
                    name:
                      description: Name is what methods, statuses and reports call
                        the solver.
                      maxLength: 32
                      pattern: ^[a-zA-Z]([-a-zA-Z0-9]*[a-zA-Z0-9])?$
                      type: string
                      x-kubernetes-validations:
                      - message: 'is the name of a built-in method: choose another'
                        rule: '!["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH", "R", "RN", "RNL"].exists(m, m.lowerAscii() == self.lowerAscii())'
                    objectives:
                      description: Objectives are those that the solver fits. Left
                        out, they are both, or that of its formulation.
                      items:
                        description: Objective is what a solve minimises.
                        enum:
                        - sum-absolute-regret
                        - max-relative-regret
                        maxLength: 32
                        type: string
                      maxItems: 2
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: set
                    secretRef:
                      description: |-
                        SecretRef is a Secret in the same namespace with the key license. The solver gets that key, and no
                        other, as the file that NESTSOLVE_LICENSE names.
                      properties:
                        name:
                          description: Name is the name of the object.
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          type: string
                      required:
                      - name
                      type: object
                  required:
                  - command
                  - name
                  type: object
                  x-kubernetes-validations:
                  - fieldPath: .formulation
                    message: 'must fit every one of objectives: the A formulations
                      are for sum-absolute-regret, and the R ones for max-relative-regret'
                    rule: '!has(self.formulation) || !has(self.objectives) || self.objectives.all(o,
                      (o == "sum-absolute-regret" && self.formulation in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH"] || o == "max-relative-regret" && self.formulation in ["cover", "R", "RN", "RNL"]))'
                maxItems: 16
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              solvesPerPod:
                anyOf:
                - type: integer
                - type: string
                description: |-
                  SolvesPerPod is how many solves a pod makes, one after another: a number up to 1000, or auto.
                  With auto, short solves share pods, and a pod that meets a slow solve gives the others back.
                  Left out, it is 1. It does not affect an answer, nor a local run.
                maxLength: 32
                x-kubernetes-int-or-string: true
                x-kubernetes-validations:
                - message: must be auto, or a number from 1 to 1000 without quotes
                  rule: 'type(self) == int ? self >= 1 && self <= 1000 : self == ''auto'''
              storage:
                description: |-
                  Storage is the S3 bucket that holds instances and results. Left out, it is the operator's
                  default on a cluster, and --out in a local run.
                properties:
                  addressing:
                    description: |-
                      Addressing puts the bucket in the path of a request (path) or in its host name (host).
                      Left out, it is chosen from the endpoint.
                    enum:
                    - path
                    - host
                    type: string
                  bucket:
                    description: Bucket is the name of a bucket that exists.
                    maxLength: 63
                    pattern: ^[a-z0-9][-a-z0-9.]+[a-z0-9]$
                    type: string
                  caRef:
                    description: CARef is a key of a ConfigMap with the PEM certificates
                      of a private certificate authority.
                    properties:
                      key:
                        description: Key is the key, under data or binaryData.
                        maxLength: 253
                        pattern: ^\.?[-_a-zA-Z0-9][-._a-zA-Z0-9]*$
                        type: string
                      name:
                        description: Name is the name of the ConfigMap.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        type: string
                    required:
                    - key
                    - name
                    type: object
                  endpoint:
                    description: |-
                      Endpoint is the address of the store, such as https://s3.eu-west-1.amazonaws.com or
                      http://minio.lab:9000, with no path.
                    maxLength: 300
                    type: string
                    x-kubernetes-validations:
                    - message: must be https://HOST[:PORT] or http://HOST[:PORT],
                        with no path and no credentials
                      rule: self.matches('^https?://[^/@?# ]+/?$')
                  prefix:
                    description: Prefix is the folder in the bucket under which everything
                      is written.
                    maxLength: 256
                    type: string
                    x-kubernetes-validations:
                    - message: must be a relative path with no empty, . or .. part
                      rule: '!self.matches(''^/|//|(^|/)[.][.]?(/|$)'')'
                  region:
                    description: Region is the bucket's region. Left out, the store
                      is asked.
                    maxLength: 63
                    pattern: ^[-_a-zA-Z0-9]+$
                    type: string
                  secretRef:
                    description: |-
                      SecretRef is a Secret in the same namespace with the keys AWS_ACCESS_KEY_ID and
                      AWS_SECRET_ACCESS_KEY, and optionally AWS_SESSION_TOKEN. Only the pods read it.
                    properties:
                      name:
                        description: Name is the name of the object.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        type: string
                    required:
                    - name
                    type: object
                  workloadIdentity:
                    description: |-
                      WorkloadIdentity takes credentials from the cloud identity of the pod's service account.
                      Unless it is true, no identity or metadata service is ever asked.
                    type: boolean
                type: object
                x-kubernetes-validations:
                - message: an endpoint needs a bucket
                  rule: '!has(self.endpoint) || has(self.bucket)'
                - message: give secretRef or workloadIdentity, not both
                  rule: '!(has(self.secretRef) && has(self.workloadIdentity) && self.workloadIdentity)'
              suspend:
                description: |-
                  Suspend stops the running pods, which save their best plans, and starts no others.
                  When it is set back to false, the solves resume from those plans.
                type: boolean
              ttlSecondsAfterFinished:
                default: 300
                description: |-
                  TTLSecondsAfterFinished is how long a finished Job and its pod are kept, for their logs.
                  The NestedSolve and the stored result stay.
                format: int32
                maximum: 2147483647
                minimum: 0
                type: integer
            required:
            - instances
            type: object
            x-kubernetes-validations:
            - fieldPath: .methods
              messageExpression: '"\"%s\" is not one of cover, A1-B, A1-P, A1-PH, A2-B, A2-P, A2-PH, A3-B, A3-P, A3-PH, R, RN, RNL, nor the name
                of one of spec.solvers".format([self.methods.filter(m, !(m in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH", "R", "RN", "RNL"]
                || has(self.solvers) && self.solvers.exists(s, s.name == m)))[0]])'
              rule: self.methods.all(m, m in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH", "R", "RN", "RNL"] || has(self.solvers) && self.solvers.exists(s,
                s.name == m))
            - message: 'no method fits an objective: the A methods solve sum-absolute-regret,
                the R methods max-relative-regret, and an outside solver those that
                it lists'
              rule: self.methods.exists(m, !(m in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH", "R", "RN", "RNL"] || has(self.solvers) &&
                self.solvers.exists(s, s.name == m)) || self.objectives.exists(o,
                (o == "sum-absolute-regret" && m in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH"] || o == "max-relative-regret" && m in ["cover", "R", "RN", "RNL"]) || has(self.solvers) && self.solvers.exists(s, s.name ==
                m && (!has(s.objectives) || o in s.objectives) && (!has(s.formulation)
                || (o == "sum-absolute-regret" && s.formulation in ["cover", "A1-B", "A1-P", "A1-PH", "A2-B", "A2-P", "A2-PH", "A3-B", "A3-P", "A3-PH"] || o == "max-relative-regret" && s.formulation in ["cover", "R", "RN", "RNL"])))))
            - fieldPath: .solvesPerPod
              messageExpression: '"the outside solver %s needs a pod for each solve,
                so run it in a Campaign without solvesPerPod".format([self.solvers.filter(s,
                s.name in self.methods)[0].name])'
              rule: '!has(self.solvers) || !self.solvers.exists(s, s.name in self.methods)
                || !has(self.solvesPerPod) || type(self.solvesPerPod) == int && self.solvesPerPod
                == 1'
            - fieldPath: .proofs
              messageExpression: '"method %s writes no proof: run it in a Campaign
                without proofs".format([self.methods.filter(m, !(m in ["cover"]))[0]])'
              rule: self.methods.all(m, (m in ["cover"])) || !has(self.proofs) || !self.proofs
            - fieldPath: .podsPerSolve
              messageExpression: '"method %s runs in one pod: run it in a Campaign
                without podsPerSolve".format([self.methods.filter(m, !(m in ["cover"]))[0]])'
              rule: self.methods.all(m, (m in ["cover"])) || !has(self.podsPerSolve) ||
                self.podsPerSolve == 1
            - fieldPath: .continueFromLimit
              messageExpression: '"method %s cannot continue from a limit: run it
                in a Campaign without continueFromLimit".format([self.methods.filter(m,
                !(m in ["cover"]))[0]])'
              rule: self.methods.all(m, (m in ["cover"])) || !has(self.continueFromLimit)
                || !self.continueFromLimit
            - fieldPath: .solvesPerPod
              message: 'must be 1 or left out when podsPerSolve is above 1: a solve
                with several pods does not share them'
              rule: '!has(self.podsPerSolve) || self.podsPerSolve == 1 || !has(self.solvesPerPod)
                || type(self.solvesPerPod) == int && self.solvesPerPod == 1'
          status:
            default:
              observedGeneration: -1
            description: Status is written by the operator.
            properties:
              alarm:
                description: |-
                  Alarm is Disagreement when solves contradict each other, or else the reason why the
                  Campaign is blocked or has failed. The conditions say more.
                maxLength: 64
                type: string
              completionTime:
                description: CompletionTime is when the Campaign became complete.
                format: date-time
                type: string
              conditions:
                description: |-
                  Conditions are Complete, Failed, Blocked, Suspended, Disagreement, Reported and ShortSolves,
                  and Ready, Reconciling and Stalled.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                maxItems: 16
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              counts:
                description: Counts are the solves by state and outcome.
                properties:
                  failed:
                    description: Failed solves ended without a result. This includes
                      those that were OOMKilled.
                    format: int32
                    type: integer
                  feasible:
                    description: Feasible solves are those of an outside solver that
                      ended with a plan and no proof. It is absent where there are
                      none.
                    format: int32
                    type: integer
                  gapLimit:
                    description: GapLimit solves stopped within limits.gap. It is
                      absent where there are none.
                    format: int32
                    type: integer
                  infeasible:
                    description: Infeasible solves have no plan that reaches every
                      customer.
                    format: int32
                    type: integer
                  memoryLimit:
                    description: MemoryLimit solves stopped themselves near the memory
                      limit.
                    format: int32
                    type: integer
                  optimal:
                    description: Optimal solves have a plan that is proven best.
                    format: int32
                    type: integer
                  pending:
                    description: Pending solves have no running pod yet.
                    format: int32
                    type: integer
                  running:
                    description: Running solves have a running pod.
                    format: int32
                    type: integer
                  timeLimit:
                    description: TimeLimit solves stopped at the time limit.
                    format: int32
                    type: integer
                  total:
                    description: Total is the number of solves.
                    format: int32
                    type: integer
                required:
                - failed
                - infeasible
                - memoryLimit
                - optimal
                - pending
                - running
                - timeLimit
                - total
                type: object
              display:
                description: Display holds the figures as kubectl get prints them.
                properties:
                  gap:
                    description: Gap is the gap in percent, marked where it rests
                      on an outside solver's claim; for a Campaign, the largest.
                    maxLength: 32
                    type: string
                  progress:
                    description: Progress is the solves that have ended, out of all,
                      such as 12/40.
                    maxLength: 32
                    type: string
                  time:
                    description: Time is the solving time; for a Campaign, the sum.
                    maxLength: 32
                    type: string
                  value:
                    description: Value is the value of the best plan, after "<=" where
                      it is an upper bound.
                    maxLength: 32
                    type: string
                type: object
              methods:
                description: Methods summarises the solves of each method and objective.
                items:
                  description: MethodSummary sums up the solves of one method on one
                    objective.
                  properties:
                    boundIsClaimed:
                      description: BoundIsClaimed says that solved and the gaps rest
                        on an outside solver's own claims.
                      type: boolean
                    failed:
                      description: Failed is the number that ended without a result.
                      format: int32
                      type: integer
                    finished:
                      description: Finished is the number that have a result. The
                        figures below are taken over these.
                      format: int32
                      type: integer
                    gapLimit:
                      description: GapLimit is the number that stopped within limits.gap.
                        It is absent where there are none.
                      format: int32
                      type: integer
                    maxGap:
                      description: MaxGap is the largest gap.
                      type: number
                    meanGap:
                      description: MeanGap is the mean gap, as a fraction. A solve
                        that reached a limit with no plan counts as 1.
                      type: number
                    method:
                      description: Method is the algorithm.
                      maxLength: 32
                      pattern: ^[a-zA-Z]([-a-zA-Z0-9]*[a-zA-Z0-9])?$
                      type: string
                    objective:
                      description: Objective is what it minimised.
                      enum:
                      - sum-absolute-regret
                      - max-relative-regret
                      maxLength: 32
                      type: string
                    shiftedGeometricMeanSeconds:
                      description: ShiftedGeometricMeanSeconds is the geometric mean
                        of the times, shifted by 1 s.
                      type: number
                    solved:
                      description: Solved is the number that are Optimal or proven
                        Infeasible.
                      format: int32
                      type: integer
                    total:
                      description: Total is the number of its solves.
                      format: int32
                      type: integer
                  required:
                  - failed
                  - finished
                  - method
                  - objective
                  - solved
                  - total
                  type: object
                maxItems: 64
                type: array
                x-kubernetes-list-type: atomic
              observedGeneration:
                description: |-
                  ObservedGeneration is the generation of the spec that this status describes.
                  It is -1 until the operator has written a status.
                format: int64
                type: integer
              phase:
                description: Phase is Running, Blocked, Suspended, Reporting, Complete
                  or Failed.
                maxLength: 32
                type: string
              report:
                description: Report is the state of the report Job, which writes the
                  summary and the report.
                properties:
                  failures:
                    description: Failures is the number of attempts that counted against
                      spec.retries.
                    format: int32
                    type: integer
                  restarts:
                    description: 'Restarts is the number of attempts that did not:
                      evictions, suspensions, storage outages.'
                    format: int32
                    type: integer
                  retryTime:
                    description: RetryTime is the earliest start of the next attempt.
                    format: date-time
                    type: string
                  revision:
                    description: |-
                      Revision identifies the solves and outcomes that the report covers. When they change,
                      the report is written again.
                    maxLength: 32
                    type: string
                type: object
              results:
                description: 'Results is where the results are stored: s3://BUCKET/PREFIX.'
                maxLength: 1024
                type: string
              workers:
                description: Workers is the number of running pods where podsPerSolve
                  is above 1. Parallelism limits it.
                format: int32
                type: integer
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
