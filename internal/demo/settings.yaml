portfolios:
  danish-fire:
    description: >-
      Real fire losses of at least 1 million kroner (1985 prices), 1980-1990, collected at Copenhagen Reinsurance and
      published by McNeil and by Embrechts, Klüppelberg and Mikosch. The capital (150 million) and the premium
      (700 million a year) are assumed.
    above: 1000000
  simulated-motor:
    description: >-
      Simulated, not real. A motor book whose claims grow more frequent and larger in its second year,
      until a higher premium and calmer times bring it back.
    window: 2y
    rate_window: 6mo
