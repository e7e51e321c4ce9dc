# The demo's invented past. `weight` is how often a call comes. `lowered` and `raised` are the shares
# of such calls that end one level from the proposal, so that some rows stand out.
be:
  cases: 360
  calls:
    - {weight: 4, complaint: Ne répond plus et ne respire pas, facts: {circulation: arrest}}
    - {weight: 5, complaint: Serrement dans la poitrine, row: 011.present.typical}
    - {weight: 4, complaint: Point dans la poitrine en respirant, row: 011.present.positional.otherwise, raised: 0.35}
    - {weight: 3, complaint: Gêne dans la poitrine après un repas, row: 011.present.atypical.risk, lowered: 0.2}
    - {weight: 8, complaint: "Chute, forte douleur au bras", row: 033.pain.strong, lowered: 0.4}
    - {weight: 2, complaint: Doigt sectionné par une scie, row: 033.amputation.digit}
    - {weight: 5, complaint: Mal au ventre et un peu de fièvre, row: 012.present.fever, raised: 0.2}
    - {weight: 7, complaint: "Mal au ventre, personne seule et confuse", row: 012.unclear}
    - {weight: 8, complaint: Malaise dans un magasin, row: 019.recovered.public, lowered: 0.1}
    - {weight: 3, complaint: Diabétique confus et en sueur, row: 009.altered.unmeasured, lowered: 0.1}
    - {weight: 6, complaint: Enfant brûlant de fièvre, row: 072.very_high, age: P5Y}
    - {weight: 3, complaint: Nourrisson qui boit peu, row: 070.no_fever.not_feeding, age: P2M, raised: 0.3}
    - {weight: 3, complaint: Plaques rouges après une piqûre, row: 032.local_reaction}
    - {weight: 7, complaint: Mal aux dents depuis trois jours, row: 064.pain.otherwise, raised: 0.1}
fr:
  cases: 70
  calls:
    - {weight: 2, complaint: Ne répond plus et ne respire pas, facts: {circulation: arrest}}
    - {weight: 2, complaint: Chute d’un toit, row: 010.fall, lowered: 0.3}
    - {weight: 2, complaint: Conducteur coincé dans sa voiture, row: 040.trapped}
    - {weight: 4, complaint: Palpitations et vertiges, row: 000.urgent, lowered: 0.2}
    - {weight: 5, complaint: Cheville gonflée après une chute, row: 000.soon, raised: 0.15}
    - {weight: 5, complaint: Toux depuis une semaine, row: 000.routine}
qc:
  cases: 50
  calls:
    - {weight: 5, complaint: Mal de ventre depuis le matin, facts: {mpds_code: 1A1}, raised: 0.2}
    - {weight: 2, complaint: "Piqûre, la gorge enfle", facts: {mpds_code: 2E1}}
    - {weight: 3, complaint: Parle mal depuis une demi-heure, facts: {mpds_code: 28C1C}}
    - {weight: 4, complaint: Glissade sur la glace, facts: {mpds_code: 30A3A}, lowered: 0.3}
    - {weight: 2, complaint: Morsure de chien, facts: {mpds_code: 3A4}}
