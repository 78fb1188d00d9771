name: Compustat Security
documentation: S&P Global, Compustat North America data definitions
kinds: [prices]
identified_by: [prccd, prccm]
fields:
  date: [datadate]
  close: [prccd, prccm]
  price_factor: [ajexdi, ajexm]
  shares: [cshoc]
warnings:
  prccd: these closes leave out dividends, so a large payout counts as a fall
  prccm: these closes leave out dividends, so a large payout counts as a fall
summary: Daily and monthly closes, adjusted for splits by AJEXDI. Choose a share class with `where`.
