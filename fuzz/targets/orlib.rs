#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| cutplane_fuzz::model(data, &["orlib-spp", "orlib-rail", "orlib-scp"]));
