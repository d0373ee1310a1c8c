#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| cutplane_fuzz::reply(data));
