//! Gaussian elimination over GF(2), a row at a time.

/// Rows in echelon form. The highest columns belong to the rarest primes, so clearing those first
/// keeps the rows sparse for longest.
pub struct Matrix {
    /// For each column, the row whose highest 1 is there.
    pivots: Vec<Option<Row>>,
    rows: usize,
}

struct Row {
    bits: Vec<u64>,
    /// Which of the rows given so far add up to this one.
    sources: Vec<u64>,
}

fn add(sum: &mut [u64], term: &[u64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

fn vector(length: usize, ones: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let mut words = vec![0; length.div_ceil(64)];
    ones.into_iter().for_each(|index| words[index / 64] ^= 1 << (index % 64));
    words
}

impl Matrix {
    pub fn new(columns: usize) -> Self {
        Self { pivots: (0..columns).map(|_| None).collect(), rows: 0 }
    }

    /// Takes a row with a 1 in each column that is named an odd number of times. If it depends on
    /// the earlier ones, returns the numbers of some rows that add up to 0, itself among them.
    pub fn push(&mut self, columns: &[u32]) -> Option<Vec<usize>> {
        let mut bits = vector(self.pivots.len(), columns.iter().map(|&column| column as usize));
        let mut sources = vector(self.rows + 1, [self.rows]);
        self.rows += 1;
        while let Some(&top) = bits.last() {
            let Some(bit) = top.checked_ilog2() else {
                bits.pop();
                continue;
            };
            match &mut self.pivots[64 * (bits.len() - 1) + bit as usize] {
                Some(pivot) => {
                    add(&mut bits, &pivot.bits);
                    add(&mut sources, &pivot.sources);
                }
                free => {
                    bits.shrink_to_fit();
                    *free = Some(Row { bits, sources });
                    return None;
                }
            }
        }
        Some((0..self.rows).filter(|row| sources[row / 64] >> (row % 64) & 1 == 1).collect())
    }
}

#[test]
fn a_dependent_row_names_the_rows_that_cancel_it() {
    let mut matrix = Matrix::new(200);
    let rows: [&[u32]; 5] = [&[0, 70], &[199, 3, 3], &[70, 130], &[5, 5], &[130, 0]];
    assert_eq!(
        rows.map(|row| matrix.push(row)),
        [None, None, None, Some(vec![3]), Some(vec![0, 2, 4])]
    );
}
