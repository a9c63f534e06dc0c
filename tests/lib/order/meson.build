programs += {
  'order': files('order.c', 'graphs.c'),
  'order_isolation': files('isolation.c', 'graphs.c'),
}
