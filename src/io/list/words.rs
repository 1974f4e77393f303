//! The words of cut lists in English, German, French and Spanish.
//!
//! Each list holds phrases as [`fold`] leaves them, separated by `|`. Where several columns could serve, the one
//! whose phrase stands first in its list wins.

use crate::model::Unit;

pub(super) const LENGTH: &str = "length|len|lgth|long|l|lange|laenge|longueur|largo|longitud";
pub(super) const WIDTH: &str = "width|wid|wide|w|b|breadth|breite|largeur|larg|ancho|anchura";
pub(super) const HEIGHT: &str = "height|high|h|hohe|hoehe|hauteur|alto|altura";
pub(super) const DEPTH: &str = "depth|deep|tiefe|profondeur|fondo|profundidad";
pub(super) const THICKNESS: &str = "thickness|thick|thk|t|dicke|starke|staerke|materialstarke|materialdicke|\
    material thickness|epaisseur|ep|epais|espesor|grosor|grueso";
pub(super) const SIZE: &str = "size|sizes|dimensions|dimension|l x w|lxw|length x width|mass|masse|abmessung|\
    abmessungen|format|taille|medida|medidas|dimensiones|tamano";

/// Words that make a size the one to cut, or the one with its banding on.
pub(super) const CUT: &str = "cut|cutting|raw|rough|saw|roh|zuschnitts|zuschnitt|debit|brut|brute|coupe|decoupe|\
    corte|bruto|bruta";
pub(super) const FINISHED: &str = "finished|finish|final|fertig|fini|finie|finies|finale|capable|acabado|acabada|\
    terminado|terminada";
/// Words in the name of a size column that change nothing.
pub(super) const FILLER: &str = "of|the|to|in|en|de|du|del|la|der|part|panel|sheet|board|stock|piece|teile|teil|\
    platten|platte|panneau|pieza|tablero";

pub(super) const NAME: &str = "name|part name|sheet name|panel name|names|designation|bezeichnung|benennung|teilename|\
    nom|nombre|label|libelle|etiqueta|designacion|denominacion|description|beschreibung|descripcion|part|panel|\
    component|item|bauteil|teil|piece|pieza|sheet|platte|panneau|tablero|reference|ref|referencia|part number|\
    part no|id|code";
pub(super) const QUANTITY: &str = "quantity|qty|qnty|quant|count|copies|pieces|pcs|no off|number off|number of pieces|\
    number of parts|no of pieces|q|anzahl|anz|menge|stuck|stueck|stuckzahl|stueckzahl|stk|quantite|qte|nb|nbr|nbre|\
    nombre de pieces|cantidad|cant|ctd|piezas|unidades|uds|in stock|on hand|bestand|lagerbestand|existencias|\
    total quantity|total qty";
/// Names that mean a quantity only above a number.
pub(super) const MAYBE_QUANTITY: &str = "amount|stock|sheets|units|available";
/// Beside one of these, `nombre` is French for number and not Spanish for name.
pub(super) const FRENCH: &str = "longueur|largeur|hauteur|larg|designation|epaisseur";
pub(super) const MIN_QUANTITY: &str = "min quantity|minimum quantity|min qty|mindestmenge|quantite minimale|\
    quantite min|cantidad minima";
/// Columns of numbers that count nothing.
pub(super) const NUMBERING: &str = "pos|position|posicion|index|row|line|order|job|cabinet|layout|x|y";
pub(super) const MATERIAL: &str = "material name|materialname|nom de la matiere|nom du materiau|nombre del material|\
    material|materials|mat|werkstoff|matiere|materiau";
pub(super) const KIND: &str =
    "material type|materialtyp|type de matiere|type de materiau|tipo de material|type|typ|tipo";
pub(super) const ROTATE: &str = "rotate|can rotate|may rotate|allow rotation|rotation allowed|rotatable|rotation|\
    can turn|turn|ignore grain|drehbar|drehen|drehung|rotieren|pivoter|pivotable|tourner|rotation autorisee|girar|\
    rotar|giro|rotacion|permitir rotacion";
pub(super) const FIXED: &str = "no rotation|no rotate|do not rotate|lock rotation|rotation locked|fixed orientation|\
    nicht drehen|nicht drehbar|sans rotation|no girar|no rotar";
pub(super) const GRAIN: &str = "grain|grain direction|has grain|follow grain|maserung|maserrichtung|faserrichtung|\
    faserverlauf|faser|fil|sens du fil|fil du bois|veinage|veta|sentido de la veta|sentido veta|direccion de la veta";
pub(super) const ENABLED: &str = "enabled|enable|active|include|aktiv|actif|activo|habilitado";
pub(super) const UNIT: &str = "unit|units|uom|einheit|masseinheit|unite|unidad";
pub(super) const VALUE: &str = "value|wert|valeur|valor";
pub(super) const COST: &str = "cost|price|unit cost|unit price|cost per sheet|price per sheet|sheet cost|sheet price|\
    preis|kosten|stuckpreis|einzelpreis|prix|cout|prix unitaire|precio|coste|costo|precio unitario";
pub(super) const TRIM: &str = "trim|margin|besaumung|besaeumung|rand|marge|delignage|margen|refilado";

pub(super) const BAND: &str = "edge|edges|edging|edgeband|edgebanding|band|banding|eb|kante|kanten|kantenband|\
    umleimer|chant|chants|canto|cantos|tapacanto|cubrecanto";
/// The left, right, bottom and top edge. The bottom and the top run along the length.
pub(super) const EDGES: [&str; 4] = [
    "left|links|gauche|izquierdo|izquierda",
    "right|rechts|droit|droite|derecho|derecha",
    "bottom|front|unten|vorne|vorn|bas|avant|inferior|abajo|delantero",
    "top|back|rear|oben|hinten|haut|arriere|superior|arriba|trasero",
];

pub(super) const YES: &str = "yes|y|true|t|1|1 0|x|on|ja|j|wahr|oui|o|vrai|si|s|verdadero|✓|✔";
pub(super) const NO: &str = "no|n|false|f|0|0 0|off|nein|falsch|non|faux|falso";
pub(super) const NONE: &str = "none|any|without|keine|kein|ohne|egal|aucun|aucune|sans|ninguno|ninguna|sin";
pub(super) const ALONG: &str = "along|lengthwise|langs|laengs|longitudinal|en long|a lo largo";
pub(super) const ACROSS: &str = "across|cross|crosswise|widthwise|quer|transversal|travers|en travers|a lo ancho";
pub(super) const UNLIMITED: &str = "unlimited|infinite|inf|∞|unbegrenzt|illimite|ilimitado";
pub(super) const PIECES: &str = "x|pc|pcs|piece|pieces|off|ea|st|stk|stuck|pce|pces|u|ud|uds|pz|pzs|piezas|sheets";
pub(super) const CURRENCIES: &str = "eur|usd|gbp|chf|cad|aud|mxn";
pub(super) const TOTAL: &str = "total|totals|subtotal|sub total|grand total|sum|summe|gesamt|gesamtsumme|\
    zwischensumme|insgesamt|totaux|somme|sous total|total general|totales|suma";
pub(super) const STOCK: &str = "stock|stock sheets|stock list|sheets|lager|lagerplatten|plattenlager|existencias";
/// Kinds of material that are not cut from sheets.
pub(super) const NOT_SHEET: &str = "hardware|edge banding|edgebanding|edge band|solid wood|dimensional|\
    dimensional lumber|rough lumber|dimensioned lumber|other items|zubehor|beschlag|beschlage|kantenband|massivholz|\
    stangenware|accessoire|quincaillerie|chant|bois massif|barre|accesorio|herraje|herrajes|canto|madera maciza";
pub(super) const OTHER_UNITS: &str = "dm|km|um|μm|µm|yd|yard|yards|mil|thou|px|pt";

/// The ASCII character for a full-width one.
pub(super) fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c }
}

/// Lower-case words without accents or punctuation, one space apart. `EdgeL1` is three words.
pub(super) fn fold(text: &str) -> String {
    const ACCENTS: [(&str, &str); 8] = [
        ("àáâä", "a"),
        ("èéêë", "e"),
        ("ìíîï", "i"),
        ("òóôö", "o"),
        ("ùúûü", "u"),
        ("ç", "c"),
        ("ñ", "n"),
        ("ß", "ss"),
    ];
    let mut out = String::with_capacity(text.len());
    let mut previous = ' ';
    for c in text.chars().map(narrow).filter(|c| !('\u{300}'..='\u{36f}').contains(c)) {
        if c.is_alphanumeric() || "✓✔∞".contains(c) {
            let starts_word = previous == ' '
                || previous.is_numeric() != c.is_numeric()
                || (previous.is_lowercase() && c.is_uppercase());
            if starts_word && !out.is_empty() {
                out.push(' ');
            }
            for lower in c.to_lowercase() {
                match ACCENTS.iter().find(|(accented, _)| !lower.is_ascii() && accented.contains(lower)) {
                    Some((_, bare)) => out.push_str(bare),
                    None => out.push(lower),
                }
            }
            previous = c;
        } else {
            previous = ' ';
        }
    }
    out
}

/// Where a folded phrase stands in a list.
pub(super) fn rank(phrase: &str, list: &str) -> Option<usize> {
    list.as_bytes().split(|&byte| byte == b'|').position(|entry| entry == phrase.as_bytes())
}

pub(super) fn has(list: &str, phrase: &str) -> bool {
    rank(phrase, list).is_some()
}

pub(super) fn is_one_of(text: &str, list: &str) -> bool {
    has(list, &fold(text))
}

/// The unit that a lower-case word or sign names.
pub(super) fn unit(word: &str) -> Option<Unit> {
    Some(match word {
        "mm" | "millimeter" | "millimeters" | "millimetre" | "millimetres" | "milimetros" => Unit::Millimetre,
        "cm" | "centimeter" | "centimeters" | "centimetre" | "centimetres" | "centimetros" | "zentimeter" => {
            Unit::Centimetre
        }
        "m" | "meter" | "meters" | "metre" | "metres" | "metros" => Unit::Metre,
        "\"" | "in" | "inch" | "inches" | "zoll" | "po" | "pouce" | "pouces" | "pulg" | "pulgadas" => Unit::Inch,
        "'" | "ft" | "foot" | "feet" | "fuss" | "pieds" | "pies" => Unit::Foot,
        _ => return None,
    })
}

/// The unit that a cell names and nothing else: `mm`, `[mm]` or `"`.
pub(super) fn unit_in_cell(cell: &str) -> Option<Unit> {
    unit(cell).or_else(|| unit(&fold(cell)).filter(|_| cell.len() < 16))
}

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    let word = fold(cell);
    if has(YES, &word) { Some(true) } else { has(NO, &word).then_some(false) }
}
