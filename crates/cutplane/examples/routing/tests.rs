use super::*;

/// The length of the shortest plan, in tenths, after a check of its routes.
fn proven_length(instance: &Instance) -> u32 {
    let ColumnSolution { solution, columns, .. } = plan(instance, &Options::default()).unwrap();
    let mut served = Vec::from_iter(columns.iter().flat_map(|route| route.tag.clone()));
    served.sort_unstable();
    assert_eq!((solution.status, served), (Status::Optimal, Vec::from_iter(1..instance.stops.len())));
    assert!(columns.iter().all(|route| is_route(instance, &route.tag)));
    columns.iter().map(|route| instance.length(&route.tag)).sum()
}

fn is_route(instance: &Instance, customers: &[usize]) -> bool {
    let tour = [&[0], customers, &[0]].concat();
    tour.windows(2).try_fold(0, |time, leg| instance.arrival(leg[0], leg[1], time)).is_some()
        && customers.iter().map(|&customer| instance.stops[customer].demand).sum::<u32>() <= instance.capacity
}

/// Lists every route, and finds the least length at which they serve each set of customers.
fn enumerated_length(instance: &Instance) -> u32 {
    let (stops, mut routes) = (instance.stops.len(), vec![Vec::new()]);
    let mut least = vec![u32::MAX; 1 << (stops - 1)];
    least[0] = 0;
    while let Some(route) = routes.pop() {
        let (set, length) =
            (route.iter().map(|customer| 1_usize << (customer - 1)).sum::<usize>(), instance.length(&route));
        for served in (0..least.len()).filter(|served| served & set == 0) {
            least[served | set] = least[served | set].min(least[served].saturating_add(length));
        }
        let longer = (1..stops).filter(|next| !route.contains(next)).map(|next| [&route[..], &[next]].concat());
        routes.extend(longer.filter(|route| is_route(instance, route)));
    }
    least[least.len() - 1]
}

#[test]
fn small_plans_are_as_short_as_enumeration_finds() {
    for capacity in (20..60).step_by(5) {
        let instance = Instance::small(capacity);
        assert_eq!(proven_length(&instance), enumerated_length(&instance), "capacity {capacity}");
    }
}

#[test]
fn a_public_instance_has_its_published_optimum() {
    let Some(data) = env::var_os("CUTPLANE_DATA").filter(|data| !data.is_empty()) else { return };
    let text = fs::read_to_string(std::path::Path::new(&data).join("solomon/R101.vrp")).unwrap();
    assert_eq!(proven_length(&Instance::parse(&text).unwrap()), 16_377);
}
