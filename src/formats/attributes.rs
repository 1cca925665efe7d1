//! Finds a feature's name among its GFF3 (`key=value;`) or GTF (`key "value";`) attributes.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::fields::unquote;

/// The keys that can name a feature, best first: symbols before identifiers.
const NAME_KEYS: [&str; 5] = ["Name", "gene_name", "gene", "ID", "gene_id"];

pub fn feature_name(attributes: &str) -> Option<Cow<'_, str>> {
    // Spreadsheets and pandas wrap the column in quotes and double the quotes inside it.
    let attributes = unquote(attributes);
    let is_gff3 = attributes.matches(['=', '"']).next() == Some("=");
    // In GTF a quoted value may hold a semicolon. In GFF3 a quote means nothing.
    let mut quoted = false;
    let pairs = attributes.split(|c| {
        quoted ^= c == '"' && !is_gff3;
        c == ';' && !quoted
    });
    let (_, name) = pairs
        .filter_map(|pair| {
            let ends_key = |c: char| if is_gff3 { c == '=' } else { c.is_whitespace() };
            let (key, value) = pair.trim().split_once(ends_key)?;
            let rank = NAME_KEYS.iter().position(|&known| known == key.trim_end())?;
            let name = value.trim_start();
            let name = if is_gff3 { unquote(name) } else { name.trim_matches(['"', '\\']) };
            (!name.is_empty()).then_some((rank, name))
        })
        .min_by_key(|&(rank, _)| rank)?;
    let decoded = is_gff3.then(|| percent_decode_str(name).decode_utf8().ok()).flatten();
    Some(decoded.unwrap_or(name.into()))
}

#[cfg(test)]
mod tests {
    use super::feature_name;

    #[test]
    fn the_best_key_names_the_feature() {
        for (attributes, name) in [
            ("ID=g1;Name=ABC", Some("ABC")),
            ("ID=g1; Parent=p", Some("g1")),
            ("Note=5\" end;Name=a%2Cb c", Some("a,b c")),
            ("Name=100%", Some("100%")),
            ("Alt_Name=x;Note=Name=y", None),
            (r#"gene_id "g1"; gene_name "ABC";"#, Some("ABC")),
            (r#"gene_id "g1"; gene_name "";"#, Some("g1")),
            (r#"note "a=b; gene_name x"; gene_id "g;%31""#, Some("g;%31")),
            ("gene_id\u{a0}g1", Some("g1")),
            (r#""gene_id ""g1""; gene_name ""ABC"";""#, Some("ABC")),
            (r#"gene_id \"g1\";"#, Some("g1")),
        ] {
            assert_eq!(feature_name(attributes).as_deref(), name, "{attributes}");
        }
    }
}
