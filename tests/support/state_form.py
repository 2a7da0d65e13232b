"""The robust model as Maeda (2002) writes it: BOD and oxygen at every vertex are variables of the programme."""

import highspy
import numpy as np
from scipy.sparse import block_array, block_diag, csr_array, diags_array, eye_array, hstack, vstack

from wla_model.allocation.effluents import Effluents
from wla_model.allocation.scenarios import Case, probabilities
from wla_model.quality.response import treatment_for


def _scenario(case, effluents):
    """Rows and their bounds, over the effluents, the BOD, the oxygen and the slacks. Also the slacks' weights."""
    river = case.river
    stage = next(river.stages())
    grid, transport = stage.medium.flow.grid, stage.medium.linear
    count, levers = grid.vertices, len(effluents.levers)
    assert transport.water.conductance.all(), "a station is a vertex only where there is dispersion"
    treatment = treatment_for(river, effluents.levers, np.eye(levers + 1, levers, -1))
    loads = [grid.spread @ stage.entering(key, treatment) for key in ("bod", "do")]
    bod, oxygen = (transport._equation(key) for key in ("bod", "do"))
    given = np.concatenate(
        [
            (load[:, :1] + sum(part._supplies.values())).ravel()
            for load, part in zip(loads, (bod, oxygen), strict=True)
        ]
    )
    own = [transport.water.matrix(part.own, transport.water.drain) for part in (bod, oxygen)]
    taken = [csr_array(load[:, :1] - load[:, 1:]) for load in loads]
    physics = block_array([[taken[0], own[0], None], [taken[1], sum(oxygen._couplings.values()), own[1]]])
    scale = 1 / np.concatenate([matrix.diagonal() for matrix in own])
    physics, given = diags_array(scale) @ physics, given * scale
    vertex = grid.ends[river.readout._end, river.readout._link]
    parts = case.strict, case.relaxed
    columns = np.concatenate([levers + count * part.key + vertex[part.station] for part in parts])
    signs, limits = (np.concatenate([getattr(part, name) for part in parts]) for name in ("sign", "limit"))
    standards = csr_array((signs, (np.arange(len(signs)), columns)), shape=(len(signs), physics.shape[1]))
    slacks = -eye_array(len(signs), len(case.relaxed), k=-len(case.strict))
    rows = block_array([[physics, None], [standards, slacks]])
    return rows, np.append(given, -np.inf * signs**2), np.append(given, signs * limits), case.relaxed.weight


def cases_of(project, study):
    """Each scenario's flow and grid, which both forms need."""
    levers = Effluents(project).levers
    return [Case(project, scenario, study.where, levers) for scenario in project.scenarios]


def state_form_optimum(project, study, cases=None):
    """The least value of Eq. 6.1."""
    effluents, chances = Effluents(project), probabilities(project)
    blocks, lows, highs, weights = zip(
        *(_scenario(case, effluents) for case in cases or cases_of(project, study)), strict=True
    )
    rest = [block.shape[1] - len(effluents.levers) for block in blocks]
    loads = block_diag([np.pad(effluents.load, (0, size))[None] for size in rest], "csr")
    loads.eliminate_zeros()
    apart = diags_array(chances) @ (loads - csr_array(np.tile(chances, (len(chances), 1))) @ loads)
    matrix = vstack([block_diag(blocks), apart, -apart])
    spread = np.append(np.zeros(matrix.shape[0] - 2 * len(chances)), -np.ones(2 * len(chances)))
    matrix = hstack([matrix, csr_array(spread[:, None])]).tocsc()
    penalties = [
        np.pad(chance * weight, (block.shape[1] - len(weight), 0))
        for chance, weight, block in zip(chances, weights, blocks, strict=True)
    ]
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = np.append(
        study.violation_weight * np.concatenate(penalties) - chances @ loads, study.spread_weight
    )
    model.col_lower_ = np.concatenate([*(np.pad(effluents.lower, (0, size)) for size in rest), [0]])
    model.col_upper_ = np.concatenate(
        [*(np.pad(effluents.upper, (0, size), constant_values=np.inf) for size in rest), [np.inf]]
    )
    model.row_lower_ = np.concatenate([*lows, np.full(2 * len(chances), -np.inf)])
    model.row_upper_ = np.concatenate([*highs, np.zeros(2 * len(chances))])
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(model)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value
