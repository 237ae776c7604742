// Which taxa have the lion's rank? Go up any number of steps, then down exactly as many.
MATCH (lion:Taxon {name: 'lion'})
CALL cfpq.gll.getReachabilities(lion, 'S -> IS_A S? ^IS_A') YIELD second
RETURN second.name AS sameRank ORDER BY sameRank
