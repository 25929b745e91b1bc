//! Any bytes as a tool list.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let name = match bytes {
        [b'P', b'K', ..] => "list.tools",
        [b'{', b' ', ..] => "list.fctl",
        [b'{', ..] => "list.json",
        _ => "tool.tbl",
    };
    twin_fuzz::check_with_file("Scene(version: 1, tool_lists: [FILE])", name, bytes);
});
