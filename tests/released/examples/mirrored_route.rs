//! Routes whose countries mirror around one city.

use cfpq::{Graph, Result, choice, outgoing, recursive, vertex};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct City {
    name: &'static str,
    country: &'static str,
}

pub fn main() -> Result<()> {
    let [porto, vigo, lyon, madrid, lisbon, rome] =
        [("Porto", "PT"), ("Vigo", "ES"), ("Lyon", "FR"), ("Madrid", "ES"), ("Lisbon", "PT"), ("Rome", "IT")]
            .map(|(name, country)| City { name, country });
    let roads = [(porto, vigo), (vigo, lyon), (lyon, madrid), (madrid, lisbon), (madrid, rome)];
    let map = Graph::from_iter(roads.map(|(from, to)| (from, (), to)));

    let road = outgoing(|()| true);
    let route = recursive(|inner| {
        let mirrored = choice(["PT", "ES", "FR", "IT"].map(|country| {
            let city = vertex(move |city: &City| city.country == country);
            city.then(&inner.between(&road, &road)).then(&city)
        }));
        let middle = vertex(|city: &City| city.name == "Lyon").map(|city| city.name.to_owned());
        mirrored.map(|((first, inner), last)| format!("{}, {inner}, {}", first.name, last.name)).or(&middle)
    });
    for route in route.on(&map).values()? {
        println!("{}", route?);
    }
    Ok(())
}
