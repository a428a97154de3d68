"""The search that rules out every round whose reduced cost is too low."""
# ruff: noqa
# mypy: ignore-errors

import time
import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.errors import CheckError
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import require
from cspbench.proof.rounds.labels import *
from cspbench.proof.rounds.network import FAR, Network
from cspbench.proof.rounds.prizes import Prizes


class RoundSearch:
    def __init__(self, network: Network, halved: int, allowance: Allowance) -> None:
        self.network, self.halved = network, halved
        self.loads = network.with_copies(network.riders.captive_loads())
        cap = network.problem.capacity if network.riders.everybody > 1 else None
        self.limits = [0, network.max_stops, network.max_cost, cap or FAR]
        self.limited = [COST] * (
            network.max_cost < network.dearest_plan() + 1
            or network.problem.max_cost is not None
            and network.vehicles == 1
        ) + [LOAD] * bool(cap and self.loads.any())
        self.sym = (network.legs == network.legs.T).all()

    def rule_out(self, prizes: Prizes, is_open: Bools, below: int) -> None:
        net, h = self.network, self.halved
        self.prizes, self.stops = prizes, np.flatnonzero(is_open).tolist()
        self.sizes = prizes._replace(
            sums=np.abs(prizes.amounts).reshape(-1, 8)
            @ np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0)
        )
        self.fines = np.packbits(prizes.amounts < 0)[:, None]
        self.own = np.array(
            [prizes.scale * net.fees + prizes.tolls, np.ones_like(net.fees), net.fees, self.loads]
        )
        self.start = Labels(
            np.array([[net.fee * prizes.scale, 0, net.fee, 0, net.size, 0]]).T,
            np.zeros((len(prizes.had), 1), np.uint8),
        )
        # before-arrival use
        room = (
            self.limits[h]
            - int(self.own[h, self.stops].min(initial=FAR))
            + int(self.start.fields[h, 0])
        )
        hb = room // 2
        hf = room - 1 - hb
        into = np.ascontiguousarray(net.legs.T)
        back, lv = self.label(net.legs, net.outward, hb)
        if not self.sym:
            _, lv = self.label(into, net.homeward, hf)
        t = time.process_time()
        out = together([self.start] + lv)
        offs = np.cumsum([0, 1] + [l.size for l in lv])
        lvl = out.fields[STOPS]
        out.fields[PARENT] += offs[np.maximum(lvl - 1, 0)]
        f = out.fields
        last = net.legs[f[LAST], -1]
        ok = f[COST] + last <= net.max_cost
        require(
            (f[VALUE][ok] + prizes.scale * last[ok] >= below).all(), "a short round is too cheap"
        )
        mine = np.flatnonzero((f[h] - np.append(self.own[h], 0)[f[LAST]] <= hf) | (f[STOPS] == 0))
        if h == STOPS:
            mine = mine[f[STOPS, mine] > hf]
        ext = out.select(mine)
        for v in self.stops:
            b = back[v]
            if not b.size:
                continue
            ch = f[h][mine] + (into[v][ext.fields[LAST]] if h == COST else 0) > hf
            if not ch.any():
                continue
            new = self.extend(
                ext if ch.all() else ext.select(np.flatnonzero(ch)), out, v, into, net.homeward, FAR
            )
            self.join(new, b, v, below)
        STAT["t_join"] += time.process_time() - t

    def join(self, a, b, v, below):
        p = self.prizes
        twice = self.own[:, v] + self.start.fields[:4, 0]
        places = np.arange(len(p.had))
        twice[VALUE] -= p.worth(p.had[:, v, None], places)[0]
        is_shared = (
            np.unpackbits(
                np.bitwise_or.reduce(a.held, axis=1)
                & np.bitwise_or.reduce(b.held, axis=1)
                & ~p.had[:, v]
            )
            > 0
        )
        w = p.amounts[is_shared]
        aim = below + twice[VALUE] - w[w < 0].sum()
        STAT["frontier"] += a.size
        a = a.select(np.flatnonzero(a.fields[VALUE] + b.fields[VALUE, 0] < aim))
        STAT["frontier2"] += a.size
        a = a.select(np.argsort(a.fields[VALUE]))
        A, B = (np.ascontiguousarray(np.unpackbits(x.held, axis=0)[is_shared].T) for x in (a, b))
        i = 0
        p0 = STAT["pairs"]
        while i < a.size:
            q = np.searchsorted(b.fields[VALUE], aim - a.fields[VALUE, i])
            j = i + max(128, (1 << 16) // q)
            tot = (
                overlap(A[i:j], w, B[:q]) + a.fields[VALUE, i:j, None] + b.fields[VALUE, :q]
                < below + twice[VALUE]
            )
            if tot.any():
                for r in STOPS, COST, LOAD:
                    tot &= a.fields[r, i:j, None] + b.fields[r, :q] <= self.limits[r] + twice[r]
                require(not tot.any(), "a round is too cheap")
            i = j
        STAT["joinpairs"] += STAT["pairs"] - p0

    def label(self, into, homeward, half):
        level = parents = self.start
        empty = self.start.select(np.zeros(0, int))
        kept, levels = dict.fromkeys(self.stops, empty), []
        for k in range(self.limits[STOPS]):
            if self.halved == STOPS and k > half:
                break
            made = [empty]
            for v in self.stops:
                t = time.process_time()
                new = self.extend(level, parents, v, into, homeward, half)
                t1 = time.process_time()
                STAT["t_ext"] += t1 - t
                if new.size:
                    STAT["cands"] += new.size
                    new = undominated(new, kept[v], self.prizes, self.limited)
                    made.append(new)
                    both = together([kept[v], new])
                    kept[v] = both.select(np.argsort(both.fields[VALUE], kind="stable"))
                STAT["t_dom"] += time.process_time() - t1
            parents, level = level, together(made)
            STAT["labels"] += level.size
            STAT["levels"] += 1
            if not level.size:
                break
            levels.append(level)
        return kept, levels

    def value_at(self, labels, v, leg):
        p = self.prizes
        places = np.flatnonzero(p.had[:, v])
        gain = p.worth(~labels.held[places] & p.had[places, v, None], places)
        return labels.fields[VALUE] + p.scale * leg + self.own[VALUE, v] - gain

    def extend(self, level, parents, v, into, homeward, half):
        p, f = self.prizes, level.fields
        STAT["ext"] += level.size
        leg = into[v].take(f[LAST])
        value = self.value_at(level, v, leg)
        ok = f[COST] + leg <= self.limits[COST] - self.own[COST, v] - homeward[v]
        if LOAD in self.limited:
            ok &= f[LOAD] <= self.limits[LOAD] - self.own[LOAD, v]
        ok &= f[STOPS] < self.limits[STOPS]
        if half < FAR and self.halved != STOPS:
            ok &= f[self.halved] + (leg if self.halved == COST else 0) <= half
        pleg = into[v].take(parents.fields[LAST])
        pvalue = self.value_at(parents, v, pleg)
        par = f[PARENT]
        sus = ok & (f[STOPS] > 0) & (pleg < FAR).take(par) & (pvalue.take(par) <= value)
        if COST in self.limited:
            sus &= (parents.fields[COST] + pleg).take(par) <= f[COST] + leg
        sus = np.flatnonzero(sus)
        mask = p.remembered[:, v, None] & ~p.had[:, v, None]
        places = np.flatnonzero(
            mask[:, 0]
            & (self.fines[:, 0] | ~np.bitwise_and.reduce(p.remembered[:, self.stops], axis=1))
        )
        if len(places):
            x = (
                (parents.held[places].take(par[sus], axis=1) ^ self.fines[places])
                & ~(level.held[places].take(sus, axis=1) ^ self.fines[places])
                & mask[places]
            )
            sus = sus[pvalue[par[sus]] + self.sizes.worth(x, places) <= value[sus]]
        ok[sus] = False
        idx = np.flatnonzero(ok)
        new = level.select(idx)
        g = new.fields
        g[VALUE] = value[idx]
        g[STOPS] += 1
        g[COST] += leg[idx] + self.own[COST, v]
        g[LOAD] += self.own[LOAD, v]
        g[LAST] = v
        g[PARENT] = idx
        return Labels(g, new.held & p.remembered[:, v, None] | p.had[:, v, None])
