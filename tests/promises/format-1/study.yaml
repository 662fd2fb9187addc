format: 1
name: Stored study
runs: 2
budget: 40
problems:
  - small.yaml
  - {file: every-kind.yaml, task: solve, target: 1%}
  - {generate: series, blocks: 3, seed: 1}
  - {generate: network, blocks: 5, seed: 1}
  - {generate: hardware-software, blocks: 2, seed: 1}
methods:
  - random
  - {method: pga, name: small-pga, settings: settings.yaml}
