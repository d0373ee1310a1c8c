#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| cutplane_fuzz::files(data, &["m_net.tntp", "m_trips.tntp"]));
