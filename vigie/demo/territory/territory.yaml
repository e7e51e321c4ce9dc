# Every place here is invented. Points are in kilometres east and north of the region's origin.
#
# A town is an ellipse: `radii` along and across its high street, which runs at `angle` degrees
# from east. A village is `part_of` a municipality.
# A road joins the towns and points in `through`. It gets a bridge wherever it crosses the river.
# In each region, one village is across the river from its nearest station, far from any bridge.
regions:
  be:
    origin: [50.465, 4.865]
    first_id: 1000000
    metres_a_house: 52
    town_hall: Maison communale
    care_home: Maison de repos
    towns:
      - {name: Valmeuse, at: [0, 0], radii: [2.0, 1.0], angle: 23, postcode: "5990", code: "92901"}
      - {name: Orbais-le-Pont, dutch: Orbeekbrug, at: [-10.85, 9.62], radii: [1.3, 0.7], angle: -32, postcode: "5992", code: "92902"}
      - {name: Hautfagne, at: [15.8, -19.3], radii: [0.8, 0.6], angle: -50, postcode: "5996", code: "92903"}
      - {name: Sart-aux-Grives, part_of: Valmeuse, at: [-4.1, 4.75], angle: -20, postcode: "5991"}
      - {name: Fontenoille-le-Sec, part_of: Valmeuse, at: [-6.2, 2.6], angle: -40, postcode: "5991"}
      - {name: Bierlange, part_of: Valmeuse, at: [3.2, 6.2], angle: 100, postcode: "5993"}
      - {name: Thiernoux, part_of: Hautfagne, at: [6.2, -9.6], angle: -50, postcode: "5997"}
    river:
      name: La Sorlive
      through: [[23, -15], [17, -10], [12, -8.5], [9, -6.5], [6, -3], [3, -2.4], [1.5, -1.1], [0.85, 0.15], [0.3, 1.1], [-1.2, 2.2], [-3, 2.5], [-4.5, 4.0], [-6.5, 4.6], [-8, 6.6], [-10, 7.5], [-10.65, 8.6], [-10.55, 9.5], [-10.1, 10.6], [-11, 13], [-14, 16]]
    railway: [[-16, -9], [-5, -4.4], [-1, -1.6], [0.25, -0.4], [2, 0], [5, 1.8], [20, 4]]
    roads:
      - {name: Chaussée des Messagers, ref: N 990, highway: primary, through: [Valmeuse, [-3.2, -0.4], Fontenoille-le-Sec]}
      - {name: Chaussée d'Orbais, ref: N 990, highway: primary, through: [Fontenoille-le-Sec, [-9.4, 5], [-11.5, 7.6], Orbais-le-Pont]}
      - {name: Route de Thiernoux, ref: N 991, highway: primary, through: [Valmeuse, [0.9, -2.6], [3.6, -6.4], Thiernoux]}
      - {name: Route des Hautes-Brumes, ref: N 991, highway: primary, through: [Thiernoux, [10.5, -13], [13, -16.8], Hautfagne]}
      - {name: Drève du Pont-aux-Grives, highway: tertiary, through: [Orbais-le-Pont, [-8.86, 8.36], [-6.8, 6.4], Sart-aux-Grives]}
      - {name: Route de Bierlange, ref: N 994, highway: secondary, through: [Valmeuse, [3.2, 2.4], Bierlange]}
      - {name: Chemin du Grand-Détour, highway: tertiary, through: [Bierlange, [1.8, 8.6], [-1.6, 8.6], Sart-aux-Grives]}
    addresses:
      - {address: Rue des Lilas-Bleus 12, municipality: Valmeuse}
      - {address: Rue du Passeur-Absent 4, municipality: Sart-aux-Grives}

  fr:
    origin: [46.205, 5.225]
    first_id: 2000000
    metres_a_house: 60
    town_hall: Mairie
    care_home: EHPAD
    towns:
      - {name: Brévanne, at: [-0.35, 0.4], radii: [1.5, 0.8], angle: -40, postcode: "01995", code: "01901"}
      - {name: Montcelard, at: [15.45, -18.85], radii: [0.95, 0.5], angle: 55, postcode: "01996", code: "01902"}
      - {name: Saint-Ourse-en-Dombes, at: [-15.1, -22.7], radii: [0.6, 0.45], angle: 20, postcode: "01997", code: "01903"}
      - {name: Chavanoux, part_of: Brévanne, former_code: "01904", at: [8.9, -6.7], angle: -60, postcode: "01995"}
      - {name: Lurcieux, part_of: Brévanne, at: [3, 7.5], angle: 30, postcode: "01995"}
    river:
      name: La Veyronne
      through: [[-12, 14], [-7, 9], [-3, 7], [0.5, 4], [3.6, 1], [5, -3.2], [7.8, -7.2], [9.8, -11], [13.5, -13], [18, -13.6], [26, -17]]
    railway: [[-20, 6], [-7, 3.5], [-3, 1.9], [-0.6, 0.1], [0.6, -1.8], [0.2, -7], [3, -30]]
    roads:
      - {name: Route de Montcelard, ref: D 990, highway: primary, through: [Brévanne, [2, -3.4], [5.5, -9.5], [10, -15.5], [13.4, -19.6], Montcelard]}
      - {name: Route des Mille-Étangs, ref: D 991, highway: secondary, through: [Brévanne, [-3.6, -3.6], [-7, -12], [-12.5, -19.5], Saint-Ourse-en-Dombes]}
      - {name: Route de Saint-Ourse, ref: D 992, highway: secondary, through: [Montcelard, [13, -21.4], [2, -22], [-8, -23.2], Saint-Ourse-en-Dombes]}
      - {name: Route des Combes-Noires, ref: D 993, highway: secondary, through: [Montcelard, [14.27, -16.68], [13.4, -13], [11.2, -9.4], Chavanoux]}
      - {name: Route de Lurcieux, ref: D 994, highway: secondary, through: [Brévanne, [1, 2.6], [1.6, 5.4], Lurcieux]}
      - {name: Chemin des Crêtes-Rousses, highway: tertiary, through: [Lurcieux, [7.5, 7], [10.5, 2], [9.6, -3], Chavanoux]}
      - {name: Allée des Aulnes-Gris, highway: unclassified, through: [Brévanne, [1.93, -1.09], [2.4, -1.1]]}
    addresses:
      - {address: 4 rue du Bac-Perdu, municipality: Chavanoux}

  qc:
    origin: [47.36, -70.03]
    first_id: 3000000
    metres_a_house: 55
    town_hall: Hôtel de ville
    care_home: CHSLD
    numbered_avenues: true
    towns:
      - {name: Sainte-Ermine, at: [0.3, 0.3], radii: [1.2, 0.7], angle: 45, postcode: G0R 9A0, code: "14901"}
      - {name: L’Anse-aux-Outardes, at: [14.2, 17.85], radii: [0.7, 0.45], angle: 35, postcode: G0R 9B0, code: "14902"}
      - {name: Pointe-aux-Sarcelles, part_of: Sainte-Ermine, at: [7.8, 7], angle: 60, postcode: G0R 9C0}
      - {name: Cap-Frileux, part_of: Sainte-Ermine, at: [4.4, 9], angle: 60, postcode: G0R 9E0}
    river:
      name: Rivière aux Brumes
      through: [[12, -12], [8, -5], [6.4, -1.5], [7.2, 3], [6.8, 6.8], [7.8, 10.5], [10.5, 14.5], [10.8, 18], [9, 21], [6, 27]]
    railway: [[-8, -10], [-0.8, -1.4], [0.6, 0.1], [2.6, 1.2], [9, 2.5], [22, 12]]
    roads:
      - {name: Route des Battures, ref: "990", highway: primary, through: [Sainte-Ermine, [2.2, 3.4], Cap-Frileux]}
      - {name: Route du Cap-Frileux, ref: "990", highway: primary, through: [Cap-Frileux, [7, 13.4], [10.7, 16], L’Anse-aux-Outardes]}
      - {name: Chemin de la Pointe, highway: tertiary, through: [L’Anse-aux-Outardes, [14, 15.4], [10.6, 10.6], Pointe-aux-Sarcelles]}
      - {name: Rang des Éperlans, highway: unclassified, through: [Sainte-Ermine, [2, -1.2], [3.4, -2.8]]}
    addresses:
      - {address: "4, rue du Vieux-Traversier", municipality: Pointe-aux-Sarcelles}

# Every municipality has these, so that a street alone does not say which town is meant.
shared_streets: [Rue de l'Église, Rue du Moulin, Rue des Écoles]

# Streets whose Dutch name does not come from `subjects` or from a person.
dutch_streets:
  Rue de l'Église: Kerkstraat
  Rue du Moulin: Molenstraat
  Rue des Écoles: Schoolstraat
  Rue des Tisserands-Bleus: Blauwe-Weversstraat
  Rue du Vieux-Cadran: Oude-Wijzerplaatstraat
  Sentier des Orpailleurs: Goudzoekerspad
  Drève du Pont-aux-Grives: Lijsterbrugdreef

dutch_types: {Rue: straat, Avenue: laan, Boulevard: laan, Chemin: weg, Allée: dreef, Impasse: steeg, Quai: kaai}

# What streets are named after, in French and in Dutch.
subjects:
  de l'Alouette-Muette: Leeuweriken
  de l'Ancre-d'Or: Gouden-Anker
  de l'Arbalète: Kruisboog
  de l'Astrolabe: Sterrenmeter
  de l'Écureuil: Eekhoorn
  de l'Enclume: Aambeeld
  de l'Orangerie: Oranjerie
  de la Belette: Wezel
  de la Boussole: Kompas
  de la Brasserie-Neuve: Brouwerij
  de la Cigogne: Ooievaars
  de la Comète: Kometen
  de la Corderie: Lijnbaan
  de la Fontaine-Claire: Fontein
  de la Girouette: Windhaan
  de la Glacière: IJskelder
  de la Houblonnière: Hoppe
  de la Lanterne-Verte: Lantaarn
  de la Libellule: Libellen
  de la Licorne: Eenhoorn
  de la Loutre: Otter
  de la Poterie: Pottenbakkers
  de la Renardière: Vossen
  de la Roseraie: Rozentuin
  de la Sablière: Zandgroeve
  de la Scierie: Zagerij
  de la Tuilerie: Pannenbakkers
  des Abeilles: Bijen
  des Aubépines: Meidoorn
  des Bouleaux-Blancs: Berken
  des Campanules: Klokjes
  des Cerfs-Volants: Vlieger
  des Chandeliers: Kaarsenmakers
  des Chardonnerets: Distelvinken
  des Charrons: Wagenmakers
  des Châtaigniers: Kastanje
  des Coquelicots: Klaprozen
  des Dentellières: Kantwerksters
  des Épingliers: Speldenmakers
  des Fougères: Varen
  des Genêts: Brem
  des Hérissons: Egel
  des Hirondelles: Zwaluwen
  des Horlogers: Uurwerkmakers
  des Jonquilles: Narcissen
  des Lavandières: Wasvrouwen
  des Lucioles: Glimworm
  des Luthiers: Vioolbouwers
  des Mésanges: Mezen
  des Myrtilles: Bosbessen
  des Néfliers: Mispel
  des Noisetiers: Hazelaars
  des Quatre-Girons: Vierhoeken
  des Relieurs: Boekbinders
  des Roseaux: Riet
  des Sabotiers: Klompenmakers
  des Sept-Lanternes: Zevenlichten
  des Sorbiers: Lijsterbes
  des Tonneliers: Kuipers
  des Verriers: Glasblazers
  du Beffroi: Belfort
  du Blaireau: Dassen
  du Carillon: Beiaard
  du Chat-Perché: Katten
  du Chêne-Creux: Holle-Eik
  du Colombier: Duiventil
  du Coq-Matinal: Hanen
  du Four-à-Chaux: Kalkoven
  du Héron-Cendré: Reiger
  du Pressoir: Wijnpers
  du Puits-Sonore: Waterput
  du Sablier: Zandloper
  du Tambour: Trommel
  du Télescope: Sterrenkijker
  du Verger-Clos: Boomgaard

given_names: [Adèle, Aimé, Blanche, Célestin, Edmée, Firmin, Honorine, Irma, Léonce, Mélanie, Octave, Prosper, Sidonie, Théodule, Victorine, Zélie]
family_names: [
  Arvenne, Aubrelin, Balmoret, Bercaux, Brisemont, Calvenne, Charvaix, Corbelune, Darnoval, Delsorme,
  Dorvanne, Escarmel, Estrand, Falquenne, Fervaux, Flandrois, Galvert, Gorlange, Grivelle, Halbrenne,
  Hermelin, Isambre, Jarnelle, Jolvaux, Kervanne, Lambrisse, Lorvaux, Luzerand, Malvoisel, Mervanne,
  Montarel, Nerviaux, Noirvaux, Olvrenne, Ombrelet, Pervanche, Plessard, Quarmont, Quillerand, Ravenoy,
  Roncelet, Sarmentel, Solvenne, Tavernoy, Thorvel, Urvanne, Valdrin, Vornay, Wastreux, Yvrenne,
  Amblevert, Boisrenne, Cendrier, Drouvel, Ermonval, Fontrelle, Guersant, Houdrel, Ivernois, Joncharel,
  Lissandre, Morvelle, Nantrel, Orselin, Pradelune, Rouvranne, Sauvrel, Tilmorin, Vauclerc, Warnelle,
]
