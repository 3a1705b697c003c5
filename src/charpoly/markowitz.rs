//! Markowitz's order of the pivots, which keeps a sparse matrix sparse during an elimination. It decides only the time.

/// Each pivot is the diagonal entry that takes the fewest products, which is the number of entries beside it in its row times that in
/// its column. It costs n² steps, and one for each of those products until the rest is dense.
pub(super) fn markowitz_order(n: usize, has_entry: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let mut is_present: Vec<bool> =
        (0..n * n).map(|index| index / n != index % n && has_entry(index / n, index % n)).collect();
    let mut in_row = vec![0; n];
    let mut in_column = vec![0; n];
    for index in (0..n * n).filter(|&index| is_present[index]) {
        in_row[index / n] += 1;
        in_column[index % n] += 1;
    }
    let mut order = Vec::with_capacity(n);
    let mut left: Vec<usize> = (0..n).collect();
    while let Some(position) =
        (0..left.len()).min_by_key(|&position| in_row[left[position]] * in_column[left[position]])
    {
        let pivot = left.remove(position);
        order.push(pivot);
        if in_row[pivot] * in_column[pivot] == left.len().pow(2) {
            break;
        }
        let columns: Vec<usize> = left.iter().copied().filter(|&j| is_present[pivot * n + j]).collect();
        for &i in &left {
            if !is_present[i * n + pivot] {
                continue;
            }
            in_row[i] -= 1;
            for &j in &columns {
                if i != j && !std::mem::replace(&mut is_present[i * n + j], true) {
                    in_row[i] += 1;
                    in_column[j] += 1;
                }
            }
        }
        for j in columns {
            in_column[j] -= 1;
        }
    }
    order.append(&mut left);
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Taken first, the full row and column of an arrow would fill the whole matrix.
    #[test]
    fn the_point_of_an_arrow_comes_late() {
        assert_eq!(markowitz_order(6, |i, j| i == 0 || j == 0), [1, 2, 3, 4, 0, 5]);
    }
}
