//! Changes to an input that know nothing of its structure.

use crate::random::Random;

const PIECES: &str = "\"¦\\¦{¦}¦[¦]¦,¦:¦;¦\t¦|¦\n¦\r¦\0¦ ¦-¦.¦e¦0¦9¦null¦1e999¦-0¦\\u0000¦\\ud800¦\u{feff}¦\u{a0}¦\u{202e}¦\
    é¦ß¦İ¦ﬁ¦⅝¦٣¦２¦″¦×¦🪵¦'¦/¦(¦)¦x¦99999999999999999999";

pub fn change(random: &mut Random, input: &[u8], other: &[u8]) -> Vec<u8> {
    let mut bytes = input.to_vec();
    for _ in 0..=random.below(3) {
        let start = random.below(bytes.len() + 1);
        let reach = *random.pick(&[2, 8, 200]);
        let end = bytes.len().min(start + random.below(reach));
        let new = match random.below(8) {
            0 => Vec::new(),
            1 => vec![random.below(256) as u8],
            2 => bytes[start..end].repeat(*random.pick(&[2, 3, 300])),
            3 => other.iter().skip(random.below(other.len() + 1)).take(reach).copied().collect(),
            4 => [random.word(PIECES).as_bytes(), &bytes[start..end]].concat(),
            5 if random.one_in(4) => return bytes[..start].to_vec(),
            _ => random.word(PIECES).into(),
        };
        bytes.splice(start..end, new);
    }
    bytes
}
