# The workstation cluster of Haverkort, Hermanns and Katoen (2000), from the PRISM and QComp
# benchmark sets: two groups of N workstations, a switch for each, a backbone and one repairer.
# The published availability of premium service is 0.9999615335623628 for N = 2 (276 states),
# and 0.9979378911 for N = 128 (597,012 states).
#
#   optarch evaluate workstation-cluster.yaml --at 20h,2000h
#   optarch evaluate workstation-cluster.yaml --set N=16 --set enough=12
format: 1
name: Workstation cluster, premium service
mission_time: 2000 h
parameters:
  N: 2
  enough: = N                 # connected workstations that the service needs

blocks:
  cluster:
    kind: markov
    state: {left: N, right: N, switch_l: 1, switch_r: 1, backbone: 1, job: 0}
    rules:                    # each part fails, is taken up by the idle repairer, and is mended
      - {rate: left / 500 h, then: {left: left - 1}}
      - {when: not job and left < N, rate: 10 /h, then: {job: 1}}
      - {when: job == 1, rate: 2 /h, then: {left: left + 1, job: 0}}

      - {rate: right / 500 h, then: {right: right - 1}}
      - {when: not job and right < N, rate: 10 /h, then: {job: 2}}
      - {when: job == 2, rate: 2 /h, then: {right: right + 1, job: 0}}

      - {when: switch_l, rate: 1 / 4000 h, then: {switch_l: 0}}
      - {when: not job and not switch_l, rate: 10 /h, then: {job: 3}}
      - {when: job == 3, rate: 0.25 /h, then: {switch_l: 1, job: 0}}

      - {when: switch_r, rate: 1 / 4000 h, then: {switch_r: 0}}
      - {when: not job and not switch_r, rate: 10 /h, then: {job: 4}}
      - {when: job == 4, rate: 0.25 /h, then: {switch_r: 1, job: 0}}

      - {when: backbone, rate: 1 / 5000 h, then: {backbone: 0}}
      - {when: not job and not backbone, rate: 10 /h, then: {job: 5}}
      - {when: job == 5, rate: 0.125 /h, then: {backbone: 1, job: 0}}
    down: >
      not (switch_l and left >= enough or switch_r and right >= enough
      or switch_l and switch_r and backbone and left + right >= enough)

objectives: [max availability]
