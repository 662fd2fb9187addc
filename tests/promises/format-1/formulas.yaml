# Parameters, decisions, scenarios, metrics and rules. All figures are invented.
format: 1
parameters:
  afr: {value: 2% /year, error_factor: 3}
  rebuild: 4 d
  demand: 1
scenarios:
  peak: {share: 25%, demand: 2}
  calm: {share: 75%}
decide:
  k: 3..5
  contract: {basic: {mttr: 1 d, fee: 0}, gold: {mttr: 4 h, fee: 7}}
blocks:
  vault: {count: 4..8, need: = k, failure_rate: = afr, mttr: = rebuild, cost: = 60 / k}
  gateway:
    {count: [2, 3, 5], need: = demand, owned: 1, mtbf: 9000 h, mttr: = contract.mttr,
     cost: = 9 if count < 4 else 7}
metrics:
  total: = cost + contract.fee + 1e5 * unavailability
objectives: [min total]
constraints: [downtime <= 10 min /year, vault.count - k <= 3]
