\ How much wheat and rye to sow on ten fields.
Maximize
 yield: (3 wheat + 4 rye + 50) / (wheat + 2 rye + 10) - 0.5 wheat / (rye + 1) + 0.1 rye
Subject To
 land: wheat + rye <= 10
 mix: wheat / (rye + 1) <= 4
Bounds
 rye <= 6
General
 wheat
End
