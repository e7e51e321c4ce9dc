# The demo's invented past. `weight` is how often a call comes. `lowered` and `raised` are the shares
# of such calls that end one level from the proposal, so that some rows stand out. `usually` is the
# patient's outcome, and `worse` that of a share of them. A regulating doctor `sends` a resource.
be:
  cases: 360
  calls:
    - weight: 4
      complaint: Ne répond plus et ne respire pas
      facts: {circulation: arrest}
      usually: {diagnosis: I46.9, needed_level: "1", fate: died, arrest: found_on_scene}
      worse: {share: 0.25, needed_level: "1"}
    - weight: 5
      complaint: Serrement dans la poitrine
      row: 011.present.typical
      usually: {diagnosis: I20.0}
      worse: {share: 0.08, needed_level: "1", diagnosis: I21.9, arrest: found_on_scene}
    - weight: 4
      complaint: Point dans la poitrine en respirant
      row: 011.present.positional.otherwise
      raised: 0.35
      usually: {diagnosis: R07.4}
      worse: {share: 0.3, needed_level: "3", diagnosis: I26.9}
    - weight: 3
      complaint: Gêne dans la poitrine après un repas
      row: 011.present.atypical.risk
      lowered: 0.2
      usually: {diagnosis: K21.9, fate: home}
      worse: {share: 0.3, needed_level: "2", diagnosis: I21.9}
    - weight: 8
      complaint: Chute, forte douleur au bras
      row: 033.pain.strong
      lowered: 0.4
      usually: {diagnosis: S43.0, needed_level: "5", fate: home}
    - weight: 2
      complaint: Doigt sectionné par une scie
      row: 033.amputation.digit
      usually: {diagnosis: S61.9}
    - weight: 5
      complaint: Mal au ventre et un peu de fièvre
      row: 012.present.fever
      raised: 0.2
      usually: {diagnosis: A09.9}
      worse: {share: 0.1, needed_level: "5", diagnosis: K37, fate: admitted}
    - weight: 7
      complaint: Mal au ventre, personne seule et confuse
      row: 012.unclear
      usually: {diagnosis: N39.0}
      worse: {share: 0.08, needed_level: "3", diagnosis: A41.9}
    - weight: 8
      complaint: Malaise dans un magasin
      row: 019.recovered.public
      lowered: 0.1
      usually: {diagnosis: R55, fate: home}
      worse: {share: 0.06, needed_level: "1", diagnosis: I46.9, arrest: found_on_scene}
    - weight: 3
      complaint: Diabétique confus et en sueur
      row: 009.altered.unmeasured
      lowered: 0.1
      usually: {diagnosis: E16.2}
    - weight: 2
      complaint: Parle mal, la bouche de travers
      row: NET.stroke
      protocol: "019"
      usually: {diagnosis: I63.9}
    - weight: 6
      complaint: Enfant brûlant de fièvre
      row: 072.very_high
      age: P5Y
      usually: {diagnosis: B34.9}
    - weight: 3
      complaint: Nourrisson qui boit peu
      row: 070.no_fever.not_feeding
      age: P2M
      raised: 0.3
      usually: {diagnosis: J21.9}
    - weight: 3
      complaint: Plaques rouges après une piqûre
      row: 032.local_reaction
      usually: {diagnosis: T63.4}
    - weight: 7
      complaint: Mal aux dents depuis trois jours
      row: 064.pain.otherwise
      raised: 0.1
      usually: {diagnosis: K08.8}
fr:
  cases: 240
  calls:
    - weight: 3
      complaint: Ne répond plus et ne respire pas
      facts: {circulation: arrest}
      usually: {diagnosis: I46.9, needed_level: P0, fate: died, arrest: found_on_scene}
      worse: {share: 0.25, needed_level: P0}
    - weight: 2
      complaint: Chute d’un toit
      row: 010.fall
      lowered: 0.3
      sends: vsav
      usually: {diagnosis: T07}
    - weight: 2
      complaint: Conducteur coincé dans sa voiture
      row: 040.trapped
      sends: vsav
      usually: {diagnosis: S29.9}
    - weight: 4
      complaint: Poitrine serrée, douleur dans le bras
      row: V01.typical
      usually: {diagnosis: I21.9, fate: intensive_care}
    - weight: 5
      complaint: Gêne dans la poitrine depuis ce matin
      row: V01.present
      sends: ambulance
      lowered: 0.15
      usually: {diagnosis: R07.4, fate: home}
      worse: {share: 0.15, needed_level: P0, diagnosis: I21.9}
    - weight: 3
      complaint: Parle mal, la bouche de travers
      row: NET.stroke
      protocol: V02
      sends: vsav
      usually: {diagnosis: I63.9}
    - weight: 6
      complaint: Malaise, est revenu à lui
      row: V05.faint
      sends: vsav
      usually: {diagnosis: R55, fate: home}
      worse: {share: 0.15, needed_level: P0, diagnosis: I46.9, arrest: found_on_scene}
    - weight: 6
      complaint: Mal au creux de l’estomac, nausées
      row: V06.moderate
      lowered: 0.1
      usually: {diagnosis: K29.7}
      worse: {share: 0.18, needed_level: P0, diagnosis: I21.9}
    - weight: 4
      complaint: Enfant fiévreux qui tousse
      row: V09.soon
      age: P3Y
      raised: 0.2
      usually: {diagnosis: J06.9}
    - weight: 5
      complaint: Cheville gonflée après une chute
      row: V13.moderate
      sends: ambulance
      raised: 0.15
      usually: {diagnosis: S93.4, fate: home}
    - weight: 4
      complaint: Mal au dos depuis hier
      row: V19.moderate
      usually: {diagnosis: M54.5}
      worse: {share: 0.08, needed_level: P1, diagnosis: N10, fate: admitted}
    - weight: 5
      complaint: Toux depuis une semaine
      row: 000.routine
      usually: {diagnosis: J20.9}
qc:
  cases: 50
  calls:
    - weight: 5
      complaint: Mal de ventre depuis le matin
      facts: {mpds_code: 1A1}
      raised: 0.2
      usually: {diagnosis: K29.7, fate: home}
      worse: {share: 0.15, needed_level: P1, diagnosis: I21.9}
    - weight: 2
      complaint: Piqûre, la gorge enfle
      facts: {mpds_code: 2E1}
      usually: {diagnosis: T78.2}
    - weight: 3
      complaint: Parle mal depuis une demi-heure
      facts: {mpds_code: 28C1C}
      usually: {diagnosis: I63.9}
    - weight: 4
      complaint: Glissade sur la glace
      facts: {mpds_code: 30A3A}
      lowered: 0.3
      usually: {diagnosis: S62.8, fate: home}
    - weight: 2
      complaint: Morsure de chien
      facts: {mpds_code: 3A4}
      usually: {diagnosis: T14.1, fate: home}
