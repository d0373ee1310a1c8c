//! A depot and its customers. Distances and times are whole numbers of tenths.

use cutplane::OracleError;

/// A set of stops is the bits of one `u128`.
const MOST_STOPS: usize = 128;

pub struct Stop {
    pub place: [f64; 2],
    pub demand: u32,
    /// When its service may begin, at the earliest and at the latest.
    pub window: [u32; 2],
    pub service: u32,
}

pub struct Instance {
    /// The depot is the first.
    pub stops: Vec<Stop>,
    pub vehicles: u32,
    pub capacity: u32,
    /// Truncated, as in the published optima of Solomon's instances. A distance is a travel time too.
    pub distances: Vec<Vec<u32>>,
}

impl Instance {
    /// From each stop's x, y, demand, and earliest and latest time.
    fn new(stops: &[[f64; 5]], vehicles: u32, capacity: u32, service: f64) -> Self {
        let tenths = |value: f64| (10.0 * value) as u32;
        let stop = |(index, &[x, y, demand, earliest, latest]): (usize, &[f64; 5])| Stop {
            place: [x, y],
            demand: demand as u32,
            window: [earliest, latest].map(tenths),
            service: if index == 0 { 0 } else { tenths(service) },
        };
        let stops = Vec::from_iter(stops.iter().enumerate().map(stop));
        let between = |a: &Stop, b: &Stop| tenths((a.place[0] - b.place[0]).hypot(a.place[1] - b.place[1]));
        let distances = stops.iter().map(|a| stops.iter().map(|b| between(a, b)).collect()).collect();
        Self { stops, vehicles, capacity, distances }
    }

    /// Ten customers round a depot, for vehicles of this `capacity`.
    pub fn small(capacity: u32) -> Self {
        let customer = |k: u32| {
            let earliest = k * 37 % 90;
            [k * 29 % 61, k * k * 17 % 59, 5 + k * 7 % 11, earliest, earliest + 70].map(f64::from)
        };
        let stops = Vec::from_iter([[30.0, 30.0, 0.0, 0.0, 230.0]].into_iter().chain((1..=10).map(customer)));
        Self::new(&stops, 10, capacity, 10.0)
    }

    /// From a file in VRPLIB's layout, whose first node is the depot.
    pub fn parse(text: &str) -> Result<Self, OracleError> {
        let words = Vec::from_iter(text.split([' ', '\t', '\r', '\n', ':']).filter(|word| !word.is_empty()));
        let numbers = |key: &str, count: usize| {
            let following = words.iter().skip_while(|&&word| word != key).skip(1).take(count);
            let numbers = Vec::from_iter(following.map_while(|word| word.parse::<f64>().ok()));
            Some(numbers).filter(|it| it.len() == count).ok_or(format!("{key} is missing, or has too few numbers"))
        };
        let (count, service) = (numbers("DIMENSION", 1)?[0] as usize, numbers("SERVICE_TIME", 1)?[0]);
        // Without a service time, truncation could make a detour quicker than the direct way.
        if !(2..=MOST_STOPS).contains(&count) || service < 0.1 {
            return Err(format!("this example needs from 2 to {MOST_STOPS} nodes, and a positive service time").into());
        }
        let places = numbers("NODE_COORD_SECTION", 3 * count)?;
        let demands = numbers("DEMAND_SECTION", 2 * count)?;
        let windows = numbers("TIME_WINDOW_SECTION", 3 * count)?;
        let stop = |k: usize| {
            [places[3 * k + 1], places[3 * k + 2], demands[2 * k + 1], windows[3 * k + 1], windows[3 * k + 2]]
        };
        let (vehicles, capacity) = (numbers("VEHICLES", 1)?[0] as u32, numbers("CAPACITY", 1)?[0] as u32);
        Ok(Self::new(&Vec::from_iter((0..count).map(stop)), vehicles, capacity, service))
    }

    /// When service begins at `to` if it began at `from` at this `time`, unless that is too late.
    pub fn arrival(&self, from: usize, to: usize, time: u32) -> Option<u32> {
        let [earliest, latest] = self.stops[to].window;
        Some((time + self.stops[from].service + self.distances[from][to]).max(earliest)).filter(|&time| time <= latest)
    }

    /// The length of the tour from the depot through these `customers` and back.
    pub fn length(&self, customers: &[usize]) -> u32 {
        let tour = [&[0], customers, &[0]].concat();
        tour.windows(2).map(|leg| self.distances[leg[0]][leg[1]]).sum()
    }
}
