"""The mild-slope equation in plan: a Green's function, boundary elements and finite elements."""
