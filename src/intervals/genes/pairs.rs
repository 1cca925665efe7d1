//! The attributes of a line of GFF3 (`key=value;`) or GTF (`key "value";`), read one at a time.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

/// The keys that have a value, each with that value unquoted. `decode` does the rest.
#[derive(Clone)]
pub struct Pairs<'a> {
    rest: &'a str,
    pub is_gff3: bool,
}

impl<'a> Pairs<'a> {
    pub fn new(text: &'a str) -> Self {
        // Spreadsheets and pandas wrap the column in quotes, and double the quotes inside it.
        let rest = text.strip_prefix('"').unwrap_or(text);
        let first_mark = rest.bytes().find(|byte| matches!(byte, b'=' | b'"' | b'#'));
        Self { rest, is_gff3: first_mark == Some(b'=') }
    }

    pub fn decode(&self, value: &'a str) -> Cow<'a, str> {
        let is_escaped = self.is_gff3 && value.contains('%');
        is_escaped
            .then(|| percent_decode_str(value).decode_utf8().ok())
            .flatten()
            .unwrap_or(value.into())
    }

    /// In a GTF a quoted value may hold anything, and a `#` that begins a word begins a comment.
    fn next_pair(&mut self) -> &'a str {
        let (text, bytes) = (self.rest, self.rest.as_bytes());
        let mut is_quoted = false;
        let end = memchr::memchr3_iter(b';', b'"', b'#', bytes).find(|&at| match bytes[at] {
            b';' => !is_quoted,
            _ if self.is_gff3 => false,
            b'#' => !is_quoted && matches!(bytes[..at], [] | [.., b' ' | b'"']),
            _ => {
                is_quoted = !is_quoted;
                false
            }
        });
        self.rest = end.filter(|&end| bytes[end] == b';').map_or("", |end| &text[end + 1..]);
        &text[..end.unwrap_or(text.len())]
    }
}

impl<'a> Iterator for Pairs<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        let ends_key = if self.is_gff3 { b'=' } else { b' ' };
        while !self.rest.is_empty() {
            let pair = self.next_pair().trim_ascii();
            let Some(at) = pair.bytes().position(|byte| byte == ends_key) else { continue };
            let value = unquoted(&pair[at + 1..]);
            if !value.is_empty() {
                return Some((pair[..at].trim_ascii_end(), value));
            }
        }
        None
    }
}

fn unquoted(value: &str) -> &str {
    let is_padding = |byte: &u8| matches!(byte, b' ' | b'"' | b'\\');
    let value = &value[value.bytes().take_while(is_padding).count()..];
    &value[..value.len() - value.bytes().rev().take_while(is_padding).count()]
}

#[cfg(test)]
mod tests {
    use super::Pairs;

    #[test]
    fn both_dialects_give_their_pairs() {
        for text in [
            "a=1;b=x%3By; c=;d",
            r#"a 1; b "x;y"; c "";"#,
            r#"a "1"; b "x;y" # e "2";"#,
            r#""a=1;b=x%3By""#,
        ] {
            let pairs = Pairs::new(text);
            let found: Vec<_> = pairs.clone().map(|(key, it)| (key, pairs.decode(it))).collect();
            assert_eq!(found, [("a", "1".into()), ("b", "x;y".into())], "{text}");
        }
    }
}
