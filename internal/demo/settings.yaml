groups:
  company:
    description: >-
      An invented insurer, with three lines under one capital. Only the losses of danish-fire are real.
      The capital, the floor, all premiums and the reinsurance are assumed.
    members: [danish-fire, simulated-motor, simulated-liability]
    currency: DKK
    floor: 100000000
    scenarios:
      storm: {loss: 400000000}
      inflation: {size_factor: 1.1}
portfolios:
  danish-fire:
    description: >-
      Real fire losses of at least 1 million kroner (1985 prices), 1980-1990, collected at Copenhagen Reinsurance and
      published by McNeil and by Embrechts, Klüppelberg and Mikosch. The premium (700 million a year) and the layer are assumed.
    currency: DKK
    above: 1000000
    reinsurance:
      - {layer: 1450000000xs50000000, reinstatements: 1, price: 65000000}
  simulated-motor:
    description: >-
      Simulated, not real. A motor book whose claims grow more frequent and larger in 1984,
      until a higher premium and calmer times bring it back.
    currency: DKK
    rate_window: 6mo
  simulated-liability:
    description: Simulated, not real. A liability book whose claims are reported late, by six months on average.
    currency: DKK
