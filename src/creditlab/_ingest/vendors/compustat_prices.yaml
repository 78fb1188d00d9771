name: Compustat Security
documentation: S&P Global, Compustat North America data definitions
kinds: [prices]
identified_by: [prccd, prccm]
fields:
  date: [datadate]
  close: [prccd, prccm]
  price_factor: [ajexdi, ajexm]
  shares: [cshoc]
summary: Daily and monthly closes, adjusted for splits by AJEXDI. Choose a share class with `where`.
