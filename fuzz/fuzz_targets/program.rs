//! Any bytes as a program, on each control, with the rest of the set-up inferred.
#![no_main]

use twin_sim::Request;

const MACHINES: [&str; 5] = ["haas-vf-2", "haas-vf-2tr", "monarch-vmc-75", "fanuc-vmc", "fadal-vmc-4020"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut request = Request::file(twin_fuzz::file("program.nc", bytes));
    request.machine = MACHINES.get(bytes.len() % 6).map(|id| id.to_string());
    twin_fuzz::check(request);
});
