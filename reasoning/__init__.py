"""OWL and what follows from it. Nothing here touches the network."""
