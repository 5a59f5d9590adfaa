"""Measured orders of convergence of the three discretisations."""

import pytest

from validation.planview.helpers.orders import boundary_order, element_order, magnus_order


def test_magnus_steps_are_of_fourth_order():
    assert magnus_order() == pytest.approx(4, abs=0.3)


@pytest.mark.parametrize("nodes", [3, 5])
def test_panels_of_n_nodes_are_of_order_n_or_more(nodes):
    assert boundary_order(nodes) > nodes - 0.3


@pytest.mark.parametrize("degree", [2, 4])
def test_triangles_of_degree_p_are_of_order_p_plus_one_or_more(degree):
    assert element_order(degree) > degree + 0.7
