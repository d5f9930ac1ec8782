"""The headings that columns go by: in English, WaterCAD and GIS, then Spanish, French, Portuguese and German.

Letter case, accents and the marks between words make no difference. The first name is the one that is shown.
"""

from pipedesk.files.tables.headings import Meaning
from pipedesk.model import units
from pipedesk.model.elements import KINDS


def _list(*lines: str) -> tuple[str, ...]:
    return tuple(name for line in lines for name in line.split(", "))


def _pairs(firsts: str, seconds: str) -> str:
    """Each of the first words with each of the second, in either order."""
    return ", ".join(f"{a} {b}, {b} {a}" for a in _list(firsts) for b in _list(seconds))


_DIAMETER = "diameter, dia, diam, diámetro, diamètre, durchmesser, ø"
_DIAMETER_OR_D = f"{_DIAMETER}, d"
_ROUGHNESS = "roughness, rugosidad, rugosité, rugosidade, rauheit, rauigkeit, rauhigkeit"
_COEFFICIENT = "coefficient, coeff, coef, coeficiente, coeficiente de, coefficient de, koeffizient, beiwert"
_HAZEN_WILLIAMS = "hazen williams, hw, h w"
_ELEMENT = ", ".join([*KINDS, "node", "link"])
_FOREIGN_NODE = "nodo, nudo, nœud, nó, knoten"
_FOREIGN_ELEMENT = (
    f"{_FOREIGN_NODE}, tubería, tramo, línea, conduite, tronçon, tuyau, canalisation, trecho, tubo, "
    "tubulação, troço, conduta, rohr, leitung, strang"
)
_LEVEL = "level, nivel, niveau, wasserstand, füllstand"
_ELEVATION = "elevation, elev, cota, cote"
_INITIAL = "initial, init, inicial, anfangs"
_LOWEST = "min, minimum, mínimo, mínima, minimal, minimale, minimaler"
_HIGHEST = "max, maximum, máximo, máxima, maximal, maximale, maximaler"


def _end(english: str, foreign: str, number: int) -> tuple[str, ...]:
    rests = ("", " node", " node id", " id", " junction", " junction id", " node label", " point")
    return _list(
        *(word + rest for word in _list(english) for rest in rests),
        _pairs(f"node, {_FOREIGN_NODE}", f"{english}, {foreign}"),
        *(f"{node} {number}" for node in _list("node", _FOREIGN_NODE)),
    )


def _coordinate(axis: str, compass: str) -> Meaning:
    words = "coord, coordinate, point, utm, coordenada, coordonnée, koordinate"
    return Meaning(_list(axis, compass, _pairs(axis, words)), units.LENGTH)


# A key is the name of an attribute, or of a column from which one is worked out.
OF_BORES = {
    "diameter": Meaning(
        _list(_DIAMETER, _pairs(_DIAMETER, "pipe, rohr")), units.DIAMETER, loose=_list("d, main diameter")
    ),
    "inner_diameter": Meaning(
        _list(
            "inner diameter, bore, lichte weite",
            _pairs(_DIAMETER_OR_D, "inner, inside, internal, int, interior, interno, intérieur, innen"),
        ),
        units.DIAMETER,
        loose=_list("di"),
        symbols=_list("id, i d"),
    ),
    "outside_diameter": Meaning(
        _list(
            "outside diameter",
            _pairs(_DIAMETER_OR_D, "outer, outside, external, ext, exterior, externo, extérieur, außen"),
        ),
        units.DIAMETER,
        loose=_list("o d, de, da"),
    ),
    "nominal_diameter": Meaning(
        _list("nominal diameter, nominal size, nominal, dn, nennweite", _pairs(_DIAMETER, "nominal, nenn")),
        units.DIAMETER,
        loose=_list("nominal bore, nom dia, nom diam, nb, nps, nw, pipe size, size, calibre"),
        ranked=True,
    ),
    "wall": Meaning(
        _list(
            "wall thickness, wall, espesor, espesor de pared, épaisseur, épaisseur de paroi, espessura",
            "espessura da parede, espessura de parede, wanddicke, wandstärke",
        ),
        units.DIAMETER,
        loose=_list("thickness, min wall, min wall thickness, minimum wall thickness, wt"),
        ranked=True,
    ),
    "sdr": Meaning(_list("SDR, dimension ratio"), units.NUMBER, loose=_list("dr, rde"), ranked=True),
}
OF_SIZES = OF_BORES | {
    "material": Meaning(
        _list("material, pipe material, matériau, matériaux, matière, werkstoff"),
        loose=_list("mat, pipe mat"),
    ),
    "roughness": Meaning(
        _list(
            _ROUGHNESS,
            "ks, darcy weisbach e",
            _pairs(_ROUGHNESS, f"k, absolute, absoluta, absolue, height, {_COEFFICIENT}"),
        ),
        units.ROUGHNESS,
        symbols=_list("k, kb, ε"),
    ),
    "hazen_williams_c": Meaning(
        _list(
            "Hazen-Williams C, hazen williams, c factor, c, c value, c de hazen williams",
            _pairs("c", f"{_HAZEN_WILLIAMS}, {_ROUGHNESS}, {_COEFFICIENT}"),
            _pairs(_HAZEN_WILLIAMS, _COEFFICIENT),
        ),
        units.NUMBER,
    ),
    "manning_n": Meaning(
        _list("Manning n, manning s n, manning, roughness n, n, n de manning, n manning"), units.NUMBER
    ),
}
OF_CATALOGUES = {
    "size": Meaning(
        _list("size, name, tamaño, medida, taille, désignation, tamanho, bitola, größe, bezeichnung")
    ),
    **OF_SIZES,
    "cost": Meaning(
        _list(
            "cost, price, unit cost, unit price, precio, precio unitario, coste, costo, costo unitario",
            "coste unitario, prix, prix ht, prix unitaire, coût, coût unitaire, preço, preço unitário",
            "custo, custo unitário, preis, einheitspreis, kosten",
        ),
        units.LENGTH_PRICE,
    ),
}
OF_ELEMENTS = {
    "id": Meaning(
        _list(
            "id",
            *(f"{kind} {word}" for word in _list("id, no, number, name") for kind in _list(_ELEMENT)),
            _ELEMENT,
            "name, label, ref, facility id, asset id, asset no, asset number, main id, unit id",
            "water main id",
            _pairs("id, no, n°, nr, nummer, código, nombre, nom, nome, name", _FOREIGN_ELEMENT),
            _FOREIGN_ELEMENT,
            "identificador, identifiant, kennung, código, etiqueta, étiquette, rótulo, nombre, nom, nome",
            "bezeichnung",
        ),
        loose=_list("code, gis id, número, nummer, no, n°, nr, object id, fid, oid, gid"),
    ),
    "type": Meaning(
        _list(
            "type, node type, link type, kind, element type, tipo, tipo de nodo, tipo de nudo, type de nœud",
            "tipo de nó, typ, knotentyp, knotenart",
        ),
        loose=_list("art"),
    ),
    "from_node": Meaning(
        _list("from, us node, desde, von")
        + _end(
            "from, start, upstream",
            "inicial, inicio, de inicio, origen, de origen, aguas arriba, amont, initial, départ, de départ, "
            "début, montante, de montante, origem, de origem, anfangs, anfang, von",
            1,
        ),
        loose=_list("de, origen, inicio, amont, départ, début, origine, montante, origem, anfang"),
    ),
    "to_node": Meaning(
        _list("to, ds node, hasta, nach, bis")
        + _end(
            "to, end, stop, downstream",
            "final, fin, de fin, destino, de destino, aguas abajo, aval, arrivée, d arrivée, jusante, "
            "de jusante, fim, ziel, nach, bis",
            2,
        ),
        loose=_list("a, destino, fin, final, aval, arrivée, vers, para, até, jusante, fim, ende"),
    ),
    "x": _coordinate("x", "easting, rechtswert, ostwert")._replace(loose=_list("east, este, est, leste")),
    "y": _coordinate("y", "northing, hochwert, nordwert")._replace(loose=_list("north, norte, nord")),
    "elevation": Meaning(
        _list(
            "elevation, elev, ground level, floor elevation, z, elevación, elevação, cota, cote",
            _pairs("cota, cote", "terreno, del terreno, de terreno, do terreno, terrain, sol, au sol, tn"),
            "geländehöhe, geodätische höhe",
        ),
        units.HEAD,
        loose=_list(
            "ground elevation, ground elev, elevation ground, point z, altitud, altitude, altimétrie",
            "höhe, knotenhöhe, gok",
        ),
    ),
    "demand": Meaning(
        _list(
            "demand, base demand, demand base, demanda, demanda base, demande, demande de base",
            "consumo base, bedarf, wasserbedarf, entnahme",
        ),
        units.FLOW,
        loose=_list("consumo, consommation, verbrauch, abnahme, caudal demandado, débit soutiré"),
    ),
    "head": Meaning(
        _list(
            "head, total head, water level, altura total, carga total, nivel de agua, nivel del agua",
            "charge totale, niveau d eau, nível d água, nível de água, nível da água, wasserspiegel",
        ),
        units.HEAD,
        loose=_list("carga, charge, energiehöhe"),
    ),
    "grade": Meaning(
        _list(
            "hydraulic grade, hgl, cota piezométrica, altura piezométrica, carga hidráulica",
            "cote piézométrique, charge hydraulique",
        ),
        units.HEAD,
        ranked=True,
    ),
    "level": Meaning(_list("starting level, level", _pairs(_LEVEL, _INITIAL)), units.HEAD),
    "min_level": Meaning(_list("lowest level", _pairs(_LEVEL, _LOWEST)), units.HEAD),
    "max_level": Meaning(_list("highest level", _pairs(_LEVEL, _HIGHEST)), units.HEAD),
    "base_elevation": Meaning(_list("base elevation, elevation base, cota de fondo, sohlhöhe"), units.HEAD),
    "initial_elevation": Meaning(_list("starting elevation", _pairs(_ELEVATION, _INITIAL)), units.HEAD),
    "min_elevation": Meaning(_list("lowest elevation", _pairs(_ELEVATION, _LOWEST)), units.HEAD),
    "max_elevation": Meaning(_list("highest elevation", _pairs(_ELEVATION, _HIGHEST)), units.HEAD),
    "length": Meaning(
        _list("length, pipe length, len, longitud, longueur, comprimento, länge, rohrlänge, leitungslänge"),
        units.LENGTH,
        loose=_list("l, long, largo, linéaire, extensão, measured length"),
    ),
    "scaled_length": Meaning(
        _list(
            "scaled length, length scaled, shape length, shape leng, shape len, shape st length",
            "st length shape, gis length",
        ),
        units.LENGTH,
        ranked=True,
    ),
    "user_length": Meaning(_list("user defined length, length user defined"), units.LENGTH),
    "has_user_length": Meaning(_list("has user defined length")),
    **OF_SIZES,
    "minor_loss": Meaning(
        _list(
            "minor loss, minor loss k, loss coefficient, loss coeff, minor loss coefficient",
            "minor loss coefficient unified, pérdidas menores, coef de pérdidas, coeficiente de pérdidas",
            "pertes singulières, perte singulière, coefficient de perte, perda localizada",
            "perdas localizadas, coeficiente de perda, verlustbeiwert, zeta",
        ),
        units.NUMBER,
        loose=_list("minor loss coefficient local"),
    ),
    "status": Meaning(
        _list("status", _pairs("status, estado, état", _INITIAL), "estado, état, statut, zustand")
    ),
    "in_service": Meaning(_list("in service, is active, active flag, life cycle status")),
    "check_valve": Meaning(
        _list(
            "check valve, has check valve, válvula de retención, válvula antirretorno, retención, clapet",
            "clapet anti retour, válvula de retenção, rückschlagklappe, rückschlagventil",
        )
    ),
    "pattern": Meaning(
        _list("pattern, demand pattern, patrón, patrón de demanda, courbe de modulation, padrão, ganglinie")
    ),
    "tag": Meaning(_list("tag")),
    "comment": Meaning(
        _list(
            "comment, description, note, remark, comentario, descripción, observaciones, nota, commentaire",
            "remarque, descrição, observação, observações, kommentar, bemerkung, bemerkungen, beschreibung",
        )
    ),
}
