"""The auctions of Regulation, Responsive Reserve and Non-Spin."""
