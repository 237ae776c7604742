UNWIND [['lion', 'Panthera'], ['tiger', 'Panthera'], ['cat', 'Felis'], ['wolf', 'Canis'],
        ['Panthera', 'Felidae'], ['Felis', 'Felidae'], ['Canis', 'Canidae'],
        ['Felidae', 'Carnivora'], ['Canidae', 'Carnivora']] AS link
MERGE (child:Taxon {name: link[0]})
MERGE (parent:Taxon {name: link[1]})
CREATE (child)-[:IS_A]->(parent)
