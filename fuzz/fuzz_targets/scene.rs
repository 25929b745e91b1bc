//! Any bytes as a scene.
#![no_main]

use twin_sim::Request;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A scene names files. With no slash in it, it can name none outside the run's own folder.
    if bytes.contains(&b'\\') || bytes.windows(2).any(|two| two == b"..") {
        return;
    }
    let bytes: Vec<u8> = bytes.iter().map(|&byte| if byte == b'/' { b' ' } else { byte }).collect();
    let mut request = Request::file(twin_fuzz::file("program.nc", twin_fuzz::PROGRAM.as_bytes()));
    request.scene = Some(twin_fuzz::file("scene.ron", &bytes));
    twin_fuzz::check(request);
});
