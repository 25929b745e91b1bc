//! Writes O80090 from the font.

use glam::DVec2;

use super::super::font::Glyph;
use super::{SYMBOLS, comment_for};

const HEAD: &str = "%
O80090 (ENGRAVING CHARACTERS)
(CUTS ONE CHARACTER. START WITH THE TOOL .01 IN ABOVE THE FACE, WHERE IT ALSO ENDS.)
(C #3  CHARACTER CODE)
(X #24 Y #25 CENTRE OF ITS BOX)
(Z #26 DEPTH, H #11 HEIGHT, A #1 ANGLE, F #9 FEED, Q #17 PLUNGE FEED)
(A POINT X,Y OF A BOX 1 HIGH AND .5 WIDE, FROM ITS CENTRE, IS CUT AT)
(X[#24+#33*X-#32*Y] Y[#25+#32*X+#33*Y])
(TO ADD A CHARACTER, GIVE IT A FREE N NUMBER AND END IT WITH M99)

IF [#3 EQ #0] THEN #3000=20 (CHARACTER CODE MISSING)
IF [#24 EQ #0] THEN #3000=11 (X MISSING)
IF [#25 EQ #0] THEN #3000=12 (Y MISSING)
IF [#3 EQ 0] GOTO999
#31=1
IF [#4006 EQ 21] THEN #31=25.4
IF [#26 EQ #0] THEN #26=.003*#31
IF [#11 EQ #0] THEN #11=.125*#31
IF [#9 EQ #0] THEN #9=20*#31
IF [#17 EQ #0] THEN #17=10*#31
#26=ABS[#26]
#30=#26+.01*#31
#32=#11*SIN[#1]
#33=#11*COS[#1]
G90
GOTO#3
";

const TAIL: &str = "
N997 (PLUNGE)
G91 G01 Z-#30 F#17
G90 F#9
M99

N998 (LIFT)
G91 G00 Z#30
G90
N999 M99
%
";

/// `start + first·a + second·b` in brackets, without the terms that are zero.
fn sum(start: &str, terms: [(&str, f64); 2]) -> String {
    let mut text = start.to_string();
    for (variable, factor) in terms.into_iter().filter(|(_, factor)| factor.abs() >= 0.000_005) {
        let digits = format!("{:.5}", factor.abs());
        let sign = if factor < 0.0 { "-" } else { "+" };
        text += &format!("{sign}{variable}*{}", digits.trim_matches('0'));
    }
    format!("[{}]", text.trim_start_matches('+'))
}

fn turned([first, second]: [(char, &str); 2], point: DVec2) -> String {
    let x = sum(first.1, [("#33", point.x), ("#32", -point.y)]);
    format!("{}{x} {}{}", first.0, second.0, sum(second.1, [("#32", point.x), ("#33", point.y)]))
}

fn program() -> String {
    let at = |point| turned([('X', "#24"), ('Y', "#25")], point - DVec2::new(0.25, 0.5));
    let mut text = HEAD.to_string();
    for (character, code) in ('A'..='Z').chain('0'..='9').chain(SYMBOLS.chars()).zip(1..) {
        text += &format!("\nN{code} ({})\n", comment_for(character));
        for (index, stroke) in Glyph::of(character).unwrap().strokes(1.0).iter().enumerate() {
            text += &format!(
                "{}G00 {}\nM97 P997\n",
                if index > 0 { "M97 P998\n" } else { "" },
                at(stroke.start())
            );
            for span in &stroke.spans {
                text += &match span.bend {
                    None => format!("G01 {}\n", at(span.end)),
                    Some(bend) => {
                        // A shorter arc could round to a full circle in small text.
                        assert!(span.start.distance(span.end) > 0.03, "{character}");
                        let center = turned([('I', ""), ('J', "")], bend.center - span.start);
                        format!(
                            "G0{} {} {center}\n",
                            if bend.sweep_rad < 0.0 { 2 } else { 3 },
                            at(span.end)
                        )
                    }
                };
            }
        }
        text += "GOTO998\n";
    }
    text + TAIL
}

#[test]
fn the_character_program_is_the_font() {
    if std::env::var_os("TWIN_WRITE_FONT").is_some() {
        std::fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/src/engraving/library/O80090.nc"),
            program(),
        )
        .unwrap();
        return;
    }
    let current = include_str!("O80090.nc").replace("\r\n", "\n") == program();
    assert!(current, "the font has changed: run this test once with TWIN_WRITE_FONT=1");
}
