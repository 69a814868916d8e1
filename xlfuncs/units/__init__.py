"""Units in a budget: reading them, checking a model against them, and converting.

| Module | Job |
|---|---|
| `symbols`, `notation` | a unit's text to its symbols, as a laboratory means them |
| `sizes` | symbols to a size and a dimension. The only module that asks Pint |
| `uncertainties` | an uncertainty's unit against its value's |
| `factors` | the numbers in a model, and whether they convert a unit |
| `sums`, `zeros` | with no result unit: refusing a sum of unlike units, and °C in place of K |
| `conversion`, `temperatures` | with one: the model that converts its inputs and its result |
"""
