//! The bin-packing and cutting-stock layouts of BPPLIB.

use cutplane_core::CuttingStock;

use crate::error::{Fault, ReadError, invalid};
use crate::lines::Lines;
use crate::warnings::Warnings;
use crate::whole::{announced, whole};
use crate::window::Window;

pub(crate) fn read(window: Window<'_>, file: &str, warnings: &mut Warnings) -> Result<CuttingStock, ReadError> {
    let mut lines = Lines::new(window);
    model(&mut lines, warnings).map_err(|fault| fault.at(file, lines.number()))
}

fn model(lines: &mut Lines<'_>, warnings: &mut Warnings) -> Result<CuttingStock, Fault> {
    let limits = *lines.limits();
    let count = heading(lines, "the number of item lines", |word, what| announced(word, 1, what, &limits))?;
    let capacity = heading(lines, "the capacity", |word, what| whole(word, 1, || what.into()))?;
    let (mut orders, mut layout) = (Vec::new(), None);
    loop {
        let mut room = [&[][..]; 3];
        let Some(line) = lines.next(&mut room)? else { break };
        let (size, demand) = match *line.words {
            [] => continue,
            _ if orders.len() as u64 == count => {
                return Err(invalid!("there are more item lines than the {count} that the first line promises"));
            }
            [size] => (size, None),
            [size, demand] => (size, Some(demand)),
            _ => return Err(invalid!("an item line is a size, or a size and a demand, but this one has more")),
        };
        if *layout.get_or_insert(demand.is_some()) != demand.is_some() {
            return Err(invalid!("some item lines have a demand and some do not: give it on all, or on none"));
        }
        let size = whole(size, 1, || "the size".into())?;
        let demand = demand.map_or(Ok(1), |demand| whole(demand, 0, || "the demand".into()))?;
        if size > capacity && demand > 0 {
            let message = || format!("the size {size} exceeds the capacity {capacity}");
            warnings.add("sizes above the capacity", Some(line.number), message);
        }
        orders.push((size, demand));
    }
    if (orders.len() as u64) < count {
        return Err(invalid!("the file ends after {} item lines, but its first line promises {count}", orders.len()));
    }
    Ok(CuttingStock::new(capacity, orders)?)
}

/// The number that the next line with any text holds.
fn heading(lines: &mut Lines<'_>, what: &str, parse: impl Fn(&[u8], &str) -> Result<u64, Fault>) -> Result<u64, Fault> {
    loop {
        let mut room = [&[][..]; 2];
        match lines.next(&mut room)?.map(|line| line.words) {
            None => return Err(invalid!("the file ends before {what}")),
            Some([]) => {}
            Some([word]) => return parse(word, what),
            Some(_) => return Err(invalid!("this line should hold {what} and nothing else")),
        }
    }
}
