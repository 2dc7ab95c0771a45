//! Small dense systems of normal equations.

/// A symmetric, positive definite system. Only the lower triangle of its matrix is kept up.
#[derive(Clone)]
pub(super) struct System {
    matrix: Vec<f64>,
    pub(super) right: Vec<f64>,
}

impl System {
    pub(super) fn new(size: usize) -> Self {
        Self {
            matrix: vec![0.0; size * size],
            right: vec![0.0; size],
        }
    }

    pub(super) fn diagonal(&mut self, index: usize) -> &mut f64 {
        &mut self.matrix[index * (self.right.len() + 1)]
    }

    /// Adds the equation `row · x = residual` with its weight.
    pub(super) fn observe(&mut self, row: &[f64], residual: f64, weight: f64) {
        let size = self.right.len();
        for (index, entry) in row.iter().enumerate() {
            let factor = entry * weight * weight;
            if factor == 0.0 {
                continue;
            }
            self.right[index] += factor * residual;
            let lower = &mut self.matrix[index * size..=index * size + index];
            for (sum, other) in lower.iter_mut().zip(row) {
                *sum += factor * other;
            }
        }
    }

    /// The solution by Cholesky's method, unless the system is singular.
    pub(super) fn solve(self) -> Option<Vec<f64>> {
        let Self {
            mut matrix,
            mut right,
        } = self;
        let size = right.len();
        let at = |row: usize, column: usize| row * size + column;

        // The matrix becomes L of L·Lᵀ, and the right-hand side y of L·y = b.
        for row in 0..size {
            for column in 0..=row {
                let known: f64 = (0..column)
                    .map(|inner| matrix[at(row, inner)] * matrix[at(column, inner)])
                    .sum();
                let rest = matrix[at(row, column)] - known;
                if column < row {
                    matrix[at(row, column)] = rest / matrix[at(column, column)];
                } else if rest > 0.0 {
                    matrix[at(row, row)] = rest.sqrt();
                } else {
                    return None;
                }
            }
            let known: f64 = (0..row)
                .map(|inner| matrix[at(row, inner)] * right[inner])
                .sum();
            right[row] = (right[row] - known) / matrix[at(row, row)];
        }
        // Lᵀ·x = y, from the last row up.
        for row in (0..size).rev() {
            let known: f64 = (row + 1..size)
                .map(|inner| matrix[at(inner, row)] * right[inner])
                .sum();
            right[row] = (right[row] - known) / matrix[at(row, row)];
        }
        right
            .iter()
            .all(|number| number.is_finite())
            .then_some(right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_points_give_their_regression_line() {
        let mut system = System::new(2);
        for (x, y) in [(0.0, 1.0), (1.0, 2.0), (2.0, 6.0)] {
            system.observe(&[1.0, x], y, 1.0);
        }
        let line = system.solve().unwrap();
        assert!((line[0] - 0.5).abs() < 1e-12 && (line[1] - 2.5).abs() < 1e-12);
    }
}
