"""Fill the cache with all the compiled code, so that the test processes need not each do it."""

from dataclasses import replace

import cspbench
from cspbench.methods.registry import find_method

plain = cspbench.load("att532", k=7, depot=1)
path = replace(plain, open=True)
for problem in (plain, path, replace(plain, budget=1), replace(path, budget=1)):
    find_method("priced").warm_up("", problem)
find_method("fleet").warm_up("", replace(plain, max_stops=4))
